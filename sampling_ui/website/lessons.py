"""The course. Predictions work as in the app, and a calculation shows its working without marking an answer."""

from collections.abc import Iterator
from functools import partial

import sampling_core as sc
from sampling_core.planning.advice.contest import worst_effect
from sampling_core.planning.advice.needs import objection
from sampling_core.practice.exercise import Exercise

from .. import text
from ..browser.recording import active
from ..browser.typesetting import markdown_html
from ..layout import output, widgets
from ..lessons import case, course_map, exercise, glossary
from ..lessons.course import CASE, LESSONS, ORDER, chapters, heading, parts_of
from ..lessons.parts import AGAIN, CHOOSE, LessonPart, stated
from ..practice.answering import show_solution
from . import addresses
from .link_map import link_map


def contents() -> None:
    with output.controls():
        output.heading("Lessons", 1)
        _link(ORDER[0], f"Start with lesson {heading(ORDER[0])}")
    route = course_map.route(set(), None).retitled("The course. Click a lesson to open it")
    output.html(link_map(route, "3rem", {str(one): addresses.of_lesson(one) for one in ORDER}))
    named = chapters()
    for column, (name, numbers) in zip(
        output.columns([1] * len(named)), named.items(), strict=True
    ):
        links = (addresses.anchor(addresses.of_lesson(one), heading(one)) for one in numbers)
        with column:
            output.html(f"<b>{name}</b>")
            output.html(f'<ul class="lab-contents"><li>{"</li><li>".join(links)}</li></ul>')
    course_map.introduce(
        "It ends with a calculation to do on paper, and you can then see the working."
    )


def terms() -> None:
    output.heading("Glossary", 1)
    glossary.show_every_term()


def _link(number: int, words: str) -> None:
    output.html(addresses.anchor(addresses.of_lesson(number), words, "lab-button lab-primary"))


def page(number: int) -> None:
    if number == CASE:
        output.heading(heading(number), 1)
        key = case.chosen_case()
        active().part(key, partial(_case, key))
        return
    recording, parts = active(), parts_of(number)
    place = recording.setting("part", len(parts) + 1)
    with output.controls():
        output.heading(heading(number), 1)
        output.html(f"<b>Part {place + 1} of {len(parts) + 1}</b>")
        if place:
            recording.button("Previous part", "part", place - 1)
        if place < len(parts):
            recording.button("Next part", "part", place + 1)
        else:
            _link(ORDER[ORDER.index(number) + 1], "Next lesson")
    if place < len(parts):
        recording.part(f"part {place}", partial(_part, parts[place], place))
    else:
        recording.part("exercise", partial(_exercise, number))
        output.markdown(LESSONS[number].to_remember)


def _part(part: LessonPart, place: int) -> None:
    recording = active()

    def ask() -> None:
        output.markdown(part.asking)
        recording.control("answers", "guess", part.question, ["", *part.options])

    if not (guess := recording.setting("guess", len(part.options) + 1)):
        left, right = output.columns([1, 1], "large")
        with left:
            part.show_situation()
        with right, recording.box("lab-stack lab-asking"):
            output.markdown(text.unbroken(part.setup))
            ask()
            widgets.note(CHOOSE)
        return
    explained = recording.setting("explained", 2)
    with recording.box("lab-stack"):
        if not explained:
            with output.controls():
                ask()
            task, button = output.columns([9, 1])
            with task:
                output.markdown(part.trying)
            with button, recording.box("lab-wide-only"):
                recording.button("Explain", "explained", 1, primary=True)
    with recording.box("lab-frame"):
        recording.part(f"try {place}", part.try_it, finished=bool(explained))
    if explained:
        part.explain(guess - 1)
        output.html(addresses.anchor(f"#part={place + 2}", "Go on", "lab-button lab-primary"))
    else:
        # On a phone the experiment would be below the button, and easy to skip.
        with recording.box("lab-narrow-only"):
            recording.button("Explain", "explained", 1, primary=True)
    again = markdown_html(f"{part.setup} **{part.question}**") + glossary.terms_html(part.terms)
    output.html(f"<details><summary>{AGAIN}</summary>{again}</details>")


def _exercise(number: int) -> None:
    with output.controls():
        seed = 1 + active().next_sample("New numbers", "Set")
    found = exercise.numbers_for(number, LESSONS[number].exercise, seed)
    active().part(f"numbers {seed}", partial(_questions, found))


def _questions(found: Exercise) -> None:
    recording = active()
    # Each question comes twice: open, and with its working.
    stage = recording.setting("stage", 2 * len(found.questions))
    place, is_shown = divmod(stage, 2)
    question, (left, right) = found.questions[place], output.columns([1, 1], "large")
    with left, recording.box("lab-stack lab-exercise"):
        exercise.show_given(found, place)
    with right:
        exercise.show_asked(found, place)
        if is_shown:
            show_solution(question, exercise.CHARACTERS)
            if place + 1 < len(found.questions):
                recording.button("Next question", "stage", stage + 1, primary=True)
            return
        widgets.note("Work it out on paper first. Then compare your answer with ours.")
        if question.hint:
            output.html(f"<details><summary>A hint</summary>{text.html(question.hint)}</details>")
        recording.button("Show the working", "stage", stage + 1, primary=True)


def _case(key: str) -> None:
    study, advice = case.CASES[key], case.advice_for(key)
    offered = case.on_offer(advice.tried[advice.strategy], study.n)
    widgets.paragraph(study.brief, "lab-prompt")
    is_shown, (left, right) = active().setting("shown", 2), output.columns([1, 1], "large")
    with left:
        case.show_variables(study)
        if is_shown:
            case.show_advised(key)
    with right:
        if not is_shown:
            widgets.note(case.KNOWN)
            widgets.paragraph("Choose one from each row, and write down why.")
            names = (map(text.html, choices.values()) for choices in offered.values())
            lists = (widgets.Html("<br>".join(own)) for own in names)
            widgets.table([], zip(offered, lists, strict=True), "lab-words")
            active().button("Show the advised design", "shown", 1, primary=True)
            return
        output.alert(
            "info",
            "Find your own choices below. Each row is the advised design with that one choice made your way. The smaller its design effect, the better.",
        )
        header = ["", "Choice", "Design effect"]
        widgets.table(header, _one_change_each(advice, study, offered), "lab-words lab-tall")
        output.html(
            f"That ends the course. You can now explore {addresses.anchor(addresses.CATALOGUE, 'all the procedures')}."
        )


def _one_change_each(
    advice: sc.Advice, study: case.CaseStudy, offered: dict[str, dict[str, str]]
) -> Iterator[list[str]]:
    advised = advice.tried[advice.strategy]
    best = case.Choices.of(advised)
    for field, (row, choices) in zip(best._fields, offered.items(), strict=True):
        for place, (value, name) in enumerate(choices.items()):
            changed = best._replace(**{field: value})
            strategy = changed.strategy(advised)
            try:
                effect = stated(worst_effect(advice, strategy)[0])
                fault = objection(strategy.on(advice.design.population, study.n), list(study.needs))
            except sc.SamplingError as refusal:
                effect, fault = "", text.plainly(refusal)
            verdict = f"{effect}. It fails the brief. {fault}".lstrip(". ") if fault else effect
            yield ["" if place else row, f"{name} (advised)" if changed == best else name, verdict]
