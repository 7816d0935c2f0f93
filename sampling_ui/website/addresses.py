"""The site's files, and the menu that leads to them. All lie in one folder, which any course system can take."""

import sampling_core as sc

from .. import text
from ..lessons.course import ORDER

CATALOGUE = "index.html"
LESSONS = "lessons.html"
GLOSSARY = "glossary.html"
_MENU = {CATALOGUE: "Procedures", LESSONS: "Lessons", GLOSSARY: "Glossary"}


def of_procedure(procedure: sc.Procedure) -> str:
    return f"{procedure.key}.html"


def of_lesson(number: int) -> str:
    """By the place in the course, which is the number in its heading."""
    return f"lesson-{ORDER.index(number) + 1}.html"


def anchor(address: str, words: str, style: str = "") -> str:
    return f'<a class="{style}" href="{address}">{text.html(words)}</a>'


def menu(here: str) -> str:
    links = (
        f'<a href="{address}"{" aria-current=page" if address == here else ""}>{name}</a>'
        for address, name in _MENU.items()
    )
    return f'<nav class="lab-menu"><b>Sampling Lab</b>{"".join(links)}</nav>'
