"""Homework as a QTI package for Canvas: a quiz with a group for each question, from which each student gets one variant."""

from collections.abc import Iterator

from text2qti.config import Config
from text2qti.qti import QTI
from text2qti.quiz import Quiz

from sampling_core.practice.exercise import Question
from sampling_core.practice.homework import Homework

from .. import text
from .markup import Markup, margin

_CANVAS = Markup(text.course_site, lambda latex: f"${latex}$")
_FINEST = 0.0001
"""text2qti writes four decimals."""


def qti_package(homework: Homework) -> bytes:
    # A Config that is never loaded reads and writes no file, and runs no code.
    quiz = Quiz("\n".join(_lines(homework)), config=Config())
    return bytes(QTI(quiz).zip_bytes())


def _lines(homework: Homework) -> Iterator[str]:
    """Each text is one line of raw HTML, which Markdown leaves alone."""
    yield f"Quiz title: Homework {homework.name}"
    for number, section, place in homework.numbered():
        yield from ("GROUP", "pick: 1")
        for variant, exercise in enumerate(section.variants, 1):
            question = exercise.questions[place]
            yield f"Title: Question {number}, variant {variant}"
            # text2qti tells questions apart by their text, and two variants may share one question.
            yield f'1. <div data-variant="{number}-{variant}">{_CANVAS.alone(exercise, question)}</div>'
            yield f"... <div>{_CANVAS.solution(question)}</div>"
            yield from _answers(question)
        yield "END_GROUP"


def _answers(question: Question) -> Iterator[str]:
    for choice in question.choices:
        yield f"{'*' if choice == question.answer else ''}a) {_CANVAS.paragraph(choice)}"
    if not question.choices:
        value, off = margin(question)
        yield f"= {value:.4f} +- {max(off, _FINEST):.4f}"
