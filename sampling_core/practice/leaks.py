"""Whether a question's text or table gives away an answer, its own or another's."""

import re
from collections.abc import Sequence

from ..numerics.notation import num
from .exercise import Exercise, Facts, Question

_NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
_COUNTING = frozenset(map(str, range(13)))
"""These number the units and the draws everywhere, so finding one on the page tells nothing."""


def _printed(words: str, facts: Facts) -> set[str]:
    cells = " ".join([words, *(cell for row in facts[1:] for cell in row[1:])])
    return {num(float(found.replace(",", ""))) for found in _NUMBER.findall(cells)} - _COUNTING


def holds_the_answer(words: str, facts: Facts, question: Question) -> bool:
    is_a_number = not isinstance(question.answer, str) and len(question.answer) == 1
    return is_a_number and question.written_answer.lstrip("-") in _printed(words, facts)


def gives_away(one: Question, other: Question) -> bool:
    return other.outcome in one.tells or holds_the_answer(one.prompt, one.facts, other)


def fits_with(question: Question, others: Sequence[Question]) -> bool:
    return not gives_away(question, question) and not any(
        gives_away(question, other) or gives_away(other, question) for other in others
    )


def keeps_its_answers(exercise: Exercise) -> bool:
    above = " ".join([exercise.lead, *exercise.outline])
    return all(
        fits_with(question, exercise.questions[:place])
        and not holds_the_answer(above, exercise.setting, question)
        for place, question in enumerate(exercise.questions)
    )
