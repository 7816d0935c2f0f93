"""Writes the site into a folder."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile

import sampling_core as sc

from ..browser import documents
from ..browser.recording import Tape, View
from ..lessons.course import ORDER, heading
from . import addresses, lessons, procedures

_FOOTER = (
    "These pages were recorded from the Sampling Lab app, a program that can also work on data of your own. "
    "Where they mention “the app”, they mean that program. You do not need it to use them."
)


def pages() -> Iterator[tuple[str, str, View]]:
    """Each one's file, title and view."""
    yield addresses.CATALOGUE, "Procedures", procedures.catalogue
    yield addresses.LESSONS, "Lessons", lessons.contents
    yield addresses.GLOSSARY, "Glossary", lessons.terms
    for procedure in sc.procedures():
        view = partial(procedures.page, procedures.on_its_example(procedure))
        yield addresses.of_procedure(procedure), procedure.title, view
    for number in ORDER:
        yield addresses.of_lesson(number), heading(number), partial(lessons.page, number)


def export(folder: Path, report: Callable[[int, int], None]) -> int:
    """Returns the bytes written. `report` is told how many pages are made, and of how many."""
    _prepare(folder)
    wanted, files = list(pages()), documents.shared_files()
    for done, (name, title, view) in enumerate(wanted, 1):
        files[name] = documents.site_page(title, Tape(view), addresses.menu(name), _FOOTER).encode()
        report(done, len(wanted))
    # Only now, so that an export which is stopped leaves the earlier one whole.
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return sum(map(len, files.values()))


def _prepare(folder: Path) -> None:
    """Refuses before the work begins, and never replaces someone else's pages."""
    if folder.exists() and not folder.is_dir():
        raise sc.BadInput(f"{folder} is a file. Name a folder, which need not exist yet.")
    folder.mkdir(parents=True, exist_ok=True)
    index = folder / addresses.CATALOGUE
    is_ours = index.is_file() and documents.MADE_BY.encode() in index.read_bytes()
    if not is_ours and any(not one.name.startswith(".") for one in folder.iterdir()):
        raise sc.BadInput(
            f"{folder} holds other files, which the site might replace. Name a new or empty folder, such as {folder / 'sampling'}."
        )
    with TemporaryFile(dir=folder):  # fails if we may not write there
        pass
