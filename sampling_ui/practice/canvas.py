"""Homework as a QTI package for Canvas: a quiz with a group for each question, from which each student gets one variant."""

from collections.abc import Iterator

from text2qti.config import Config
from text2qti.qti import QTI
from text2qti.quiz import Question as Item
from text2qti.quiz import Quiz

from sampling_core.practice.homework import Homework

from .. import text
from .markup import Markup, margin

_FINEST = 0.0001
"""text2qti writes four decimals."""


def qti_package(homework: Homework) -> bytes:
    """text2qti reads an outline, and the texts go in afterwards: its Markdown is slow, and would act on users' labels."""
    # A Config that is never loaded reads and writes no file, and runs no code.
    quiz = Quiz("\n".join(_outline(homework)), config=Config())
    markup, escaped = Markup(text.course_site, quiz.md.latex_to_canvas_img), quiz.md.xml_escape
    items = (one for one in quiz.questions_and_delims if isinstance(one, Item))
    asked = (
        (exercise, exercise.questions[place])
        for _, section, place in homework.numbered()
        for exercise in section.variants
    )
    for item, (exercise, question) in zip(items, asked, strict=True):
        item.question_html_xml = escaped(markup.alone(exercise, question))
        item.feedback_raw = item.feedback_html_xml = escaped(markup.solution(question))
        for choice, words in zip(item.choices, question.choices, strict=True):
            choice.choice_html_xml = escaped(markup.paragraph(words))
    return bytes(QTI(quiz).zip_bytes())


def _outline(homework: Homework) -> Iterator[str]:
    name = homework.name
    yield f"Quiz title: Homework {name}"
    for number, section, place in homework.numbered():
        yield from ("GROUP", "pick: 1")
        for variant, exercise in enumerate(section.variants, 1):
            question = exercise.questions[place]
            # The identifiers come from these words, so they must differ from set to set.
            title = f"{name} question {number}, variant {variant}"
            yield from (f"Title: {title}", f"1. {title}")
            for row, choice in enumerate(question.choices):
                yield f"{'*' if choice == question.answer else ''}a) {row}"
            if not question.choices:
                value, off = margin(question)
                yield f"= {value:.4f} +- {max(off, _FINEST):.4f}"
        yield "END_GROUP"
