"""Homework as Moodle XML: a category for each question, which holds all its variants."""

from xml.etree.ElementTree import Element, SubElement, tostring

from sampling_core.practice.exercise import Question
from sampling_core.practice.homework import Homework

from .. import text
from .markup import Markup, margin

_MOODLE = Markup(text.course_site, lambda latex: rf"\({text.html(latex)}\)")


def moodle_xml(homework: Homework) -> bytes:
    quiz, name = Element("quiz"), homework.name
    for number, section, place in homework.numbered():
        category = f"$course$/top/Homework {name}/Question {number:02} ({section.title.replace('/', '//')})"
        _with_text(SubElement(quiz, "question", type="category"), "category", category)
        for variant, exercise in enumerate(section.variants, 1):
            question = exercise.questions[place]
            entry = SubElement(
                quiz, "question", type="multichoice" if question.choices else "numerical"
            )
            _with_text(entry, "name", f"{name} question {number:02}, variant {variant:03}")
            _with_text(entry, "questiontext", _MOODLE.alone(exercise, question), format="html")
            _with_text(entry, "generalfeedback", _MOODLE.solution(question), format="html")
            SubElement(entry, "defaultgrade").text = "1"
            (_choices if question.choices else _numbers)(entry, question)
            _with_text(entry, "hint", _MOODLE.paragraph(question.hint), format="html")
    return bytes(tostring(quiz, encoding="utf-8", xml_declaration=True))


def _with_text(parent: Element, tag: str, words: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = words
    return element


def _answer(
    entry: Element, answer: str, feedback: str, *, right: bool, **attributes: str
) -> Element:
    element = _with_text(entry, "answer", answer, fraction="100" if right else "0", **attributes)
    _with_text(element, "feedback", _MOODLE.words(feedback), format="html")
    return element


def _choices(entry: Element, question: Question) -> None:
    for tag, value in (("single", "true"), ("shuffleanswers", "0"), ("answernumbering", "none")):
        SubElement(entry, tag).text = value
    for choice in question.choices:
        right = choice == question.answer
        feedback = "Right." if right else question.help_with(choice)
        _answer(entry, _MOODLE.paragraph(choice), feedback, right=right, format="html")


def _numbers(entry: Element, question: Question) -> None:
    """Moodle takes the first answer that matches, so the right one leads and * comes last."""
    value, off = margin(question)
    SubElement(
        _answer(entry, f"{value:.7g}", "Right.", right=True), "tolerance"
    ).text = f"{off:.10g}"
    for answer, words in question.mistakes:
        wrong = float(answer[0])
        if abs(wrong - value) > off:
            element = _answer(entry, f"{wrong:.10g}", words, right=False)
            SubElement(element, "tolerance").text = f"{question.tolerance(wrong):.10g}"
    SubElement(_answer(entry, "*", question.hint, right=False), "tolerance").text = "0"
