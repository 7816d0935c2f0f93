"""The headers of questionnaire tools' exports, which take more than one row."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..columns import answer_key
from .meanings import means_no_answer
from .numbers import MISSING, is_number

_Row = Sequence[str]
_IMPORT_ID = re.compile(r"""\{\s*["']ImportId["']\s*:""")
_ALWAYS_WITH_DIGITS = {"StartDate", "EndDate", "RecordedDate", "Duration (in seconds)"}
"""Qualtrics' own columns, in which every response has a digit."""
_QUESTION_NAME = re.compile(r"(QID|Q|V)\d+([._]\w+)*|ResponseI[dD]|StartDate|EndDate")
_ONLY_A_RESPONSE = ("Response", "Open-Ended Response")
_WORDING = "the wording of the questions"
_IDS = "the questionnaire tool's own names for the columns"


class Export(NamedTuple):
    header: list[list[str]]
    others: list[str]
    """What each row under the header is, down to the first response."""
    aliases: list[str]
    """Another name by which each column may be asked for."""


def export_header(rows: Sequence[_Row]) -> Export | None:
    """`rows` are equally long, and start with the one that may be the header."""
    if len(rows) < 2:
        return None
    names, second, later = rows[0], rows[1], rows[2:]
    if _holds_ids(second):
        return Export([list(names)], [_IDS], [])
    if later and _holds_ids(later[0]):
        return Export([list(names)], [_WORDING, _IDS], list(second))
    if later and _holds_choices(names, second, later):
        return _with_choices(names, second)
    if later and _holds_wording(names, second, later):
        return Export([list(names)], [_WORDING], list(second))
    return None


def _holds_ids(row: _Row) -> bool:
    return any(map(_IMPORT_ID.match, row))


def _holds_choices(names: _Row, row: _Row, later: Sequence[_Row]) -> bool:
    """SurveyMonkey's second row has "Response" under a plain question, and otherwise the choices."""
    if _letters(names[0]) == "respondentid":
        return row[0] == "" and all(other[0] for other in later[:5])
    return bool(names[0]) and any(
        cell in _ONLY_A_RESPONSE
        and names[k] != ""
        and all(other[k] != cell for other in later)
        and "" in row
        and not any(map(is_number, row))
        for k, cell in enumerate(row)
    )


def _with_choices(names: _Row, row: _Row) -> Export:
    questions = list(names)
    for k in range(1, len(questions)):
        if row[k] and not questions[k]:
            questions[k] = questions[k - 1]
    choices = ["" if cell in _ONLY_A_RESPONSE else cell for cell in row]
    both = [f"{question} {cell}" for question, cell in zip(questions, row, strict=True)]
    return Export([questions, choices], [], both)


def _holds_wording(names: _Row, row: _Row, later: Sequence[_Row]) -> bool:
    """A respondent must never be taken for it, so it has to differ from the rows below."""
    named = [k for k, name in enumerate(names) if name]
    if len(named) < 2 or any(map(is_number, names)) or names == row:
        return False
    own = [row[k] for k in named if names[k] in _ALWAYS_WITH_DIGITS]
    echoes = sum(
        _letters(names[k]) == _letters(row[k]) and all(other[k] != row[k] for other in later)
        for k in named
    )
    if any(is_number(row[k]) or not row[k] for k in named):
        return False
    if own and not re.search(r"\d", "".join(own)) and (len(own) > 2 or echoes):
        return True
    asks = sum(len(cell) > 8 and cell.endswith("?") for cell in row)
    if not asks and not any(map(_QUESTION_NAME.fullmatch, names)):
        return False
    keys = [answer_key(row[k]) for k in named if _holds_numbers([other[k] for other in later])]
    if any(key in MISSING or means_no_answer(key) for key in keys):
        return False
    return bool(echoes + asks > 1 or (keys and echoes + asks))


def _holds_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(map(bool, cells))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()
