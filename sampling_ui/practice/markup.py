"""Homework as plain HTML, which needs no style sheet. Each kind of file escapes words and writes formulas in its own way."""

from collections.abc import Callable
from typing import NamedTuple

from sampling_core.numerics.notation import num
from sampling_core.practice.exercise import Exercise, Facts, Question

from .tables import wrapped

_CHARACTERS = 100
_CELL = 'style="border:1px solid #888;padding:.15em .5em;text-align:{}"'


def margin(question: Question) -> tuple[float, float]:
    """A numerical answer, and how far off a student's may be."""
    assert not isinstance(question.answer, str)
    (value,) = question.answer
    return value, question.tolerance(value)


def accepted(question: Question) -> str:
    """For whoever marks by hand."""
    if isinstance(question.answer, str):
        return question.answer
    value, off = margin(question)
    is_a_count = isinstance(value, int) or not value
    return num(value) if is_a_count else f"{num(value)} ± {num(float(f'{off:.2g}'))}"


class Markup(NamedTuple):
    words: Callable[[str], str]
    formula: Callable[[str], str]

    def paragraph(self, words: str) -> str:
        return f"<p>{self.words(words)}</p>"

    def table(self, facts: Facts) -> str:
        def row(name: str, *cells: str) -> str:
            values = "".join(f"<td {_CELL.format('right')}>{self.words(one)}</td>" for one in cells)
            return (
                f'<tr><th scope="row" {_CELL.format("left")}>{self.words(name)}</th>{values}</tr>'
            )

        return "".join(
            f'<table style="border-collapse:collapse;margin:.5em 0"><tbody>{"".join(row(*one) for one in part)}</tbody></table>'
            for part in wrapped(facts, _CHARACTERS)
        )

    def setting(self, exercise: Exercise) -> str:
        method = "".join(f"<li>{self.words(line)}.</li>" for line in exercise.outline)
        return f"{self.paragraph(exercise.lead)}{self.table(exercise.setting)}<p>The method:</p><ul>{method}</ul>"

    def alone(self, exercise: Exercise, question: Question) -> str:
        """For a website, which shows no other question of the same variant."""
        how = "<p>Type a decimal number. Keep four digits as you work, and give at least three significant digits.</p>"
        if not isinstance(question.answer[0], float):
            how = "" if question.choices else "<p>Type the exact whole number.</p>"
        return (
            f"{self.setting(exercise)}<p><strong>{self.words(question.prompt)}</strong></p>"
            f"{self.table(question.facts)}{how}"
        )

    def solution(self, question: Question) -> str:
        lines = (
            f"<p>{self.formula(line.strip())}</p>" for line in question.formula.split(r"\quad")
        )
        said = self.paragraph(f"The answer is {question.written_answer}. {question.solution}")
        return said + self.table(question.working) + "".join(lines)
