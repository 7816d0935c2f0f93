"""Set up a private environment, then open the app or run the tests.

python3 run.py [--class] [--port N] [--no-browser]
python3 run.py export FOLDER
python3 run.py test [--quick] [pytest arguments]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install again only if the dependencies have changed, so that later starts work offline."""
    stamp = ENVIRONMENT / f"installed-{extra or 'app'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    try:
        if not PYTHON.exists() or subprocess.call(
            [PYTHON, "-m", "pip", "-V"], stdout=subprocess.DEVNULL
        ):
            venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")
    command = [
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "-e",
        f".[{extra}]" if extra else ".",
    ]
    if subprocess.call([PYTHON, *command], cwd=ROOT):
        sys.exit(
            "The installation failed; pip's message is above. Check the network, and try again."
        )
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit(f"Sampling Lab needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install("test" if testing else "")
    if testing and "--quick" in arguments:
        arguments = [*(word for word in arguments if word != "--quick"), "-m", "not slow"]
    module = (
        ["pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadgroup", *arguments[1:]]
        if testing
        else ["sampling_ui", *arguments]
    )
    if arguments[:1] != ["export"]:  # whose folder is named from where the user stands
        os.chdir(ROOT)
    if os.name != "nt":  # become the program, so that stopping this process stops it
        os.execv(PYTHON, [str(PYTHON), "-m", *module])
    try:
        return subprocess.call([PYTHON, "-m", *module])
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
