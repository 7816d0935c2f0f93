"""The `sampling-lab` command."""

import argparse
import sys
from pathlib import Path

import sampling_core as sc

from .server import launcher


def main() -> None:
    if sys.argv[1:2] == ["export"]:
        _export(sys.argv[2:])
    else:
        launcher.serve(sys.argv[1:])


def _export(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="sampling-lab export",
        description="Write the procedures and the lessons as a website that needs no server and no network.",
    )
    parser.add_argument(
        "folder", metavar="FOLDER", help="a new or empty folder, or one with an earlier export"
    )
    folder = Path(parser.parse_args(arguments).folder).expanduser()
    from .website.export import export  # it loads every page, which serving does not need yet

    def report(done: int, count: int) -> None:
        if done % 10 == 1:
            print(f"Making page {done} of {count}...", flush=True)

    try:
        size = export(folder, report)
    except sc.BadInput as refusal:
        sys.exit(str(refusal))
    except OSError as error:
        sys.exit(f"The site could not be written to {folder}: {error.strerror}.")
    print(
        f"Done: {size / 1e6:.0f} MB. Open {folder.resolve() / 'index.html'} in a browser, or copy the whole folder to a website."
    )


if __name__ == "__main__":
    main()
