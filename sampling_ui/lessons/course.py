"""The Lessons page: predict, try, then read why."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from sampling_core.practice.surveys import TOPICS

from .. import text
from ..layout import widgets
from ..server.caches import studied
from ..visit import cookies
from ..visit.state import Location, State, in_link, remembered
from . import (
    balance,
    before_y,
    brewers_repair,
    case,
    clusters,
    permanent_numbers,
    rejective,
    strata,
    strategy,
    systematic,
    tableau,
    variance,
    why_unequal,
)
from .glossary import TERMS
from .parts import LessonPart
from .state import Course


class Lesson(NamedTuple):
    title: str
    parts: Callable[[], list[LessonPart]]
    practice: str
    """The key of the procedure, or of the topic, to practise afterwards."""
    moral: str


LESSONS = {
    1: Lesson(
        "Why unequal probabilities, and when they backfire",
        why_unequal.parts,
        "rao-sampford",
        "Weights of 1/πk make any probabilities fair. Probabilities proportional to y also make them precise.",
    ),
    2: Lesson(
        "Why drawing in proportion to size is not πps",
        brewers_repair.parts,
        "brewer",
        "The chance at one draw is not the chance of being in the sample. A πps procedure bends the first to get the second right.",
    ),
    3: Lesson(
        "Systematic sampling, and pairs that never meet",
        systematic.parts,
        "systematic",
        "The comb is simple, exactly πps and often precise, but its precision cannot be estimated without bias.",
    ),
    4: Lesson(
        "Building a design with Jessen's tableau",
        tableau.parts,
        "jessen-2",
        "A design is a list of samples with probabilities, and many lists have the same πk.",
    ),
    5: Lesson(
        "πkl and estimating variance",
        variance.parts,
        "rao-sampford",
        "An unbiased total needs every πk above zero. An unbiased variance needs every πkl above zero.",
    ),
    6: Lesson(
        "Rejective sampling and equivalent procedures",
        rejective.parts,
        "carroll-hartley",
        "Only the design matters to the estimates. Among equivalent procedures, use the easiest.",
    ),
    7: Lesson(
        "Poisson sampling and permanent random numbers",
        permanent_numbers.parts,
        "sequential-poisson",
        "Give each unit its own random number, and you control how samples overlap without changing any πk.",
    ),
    8: Lesson(
        "q-sampling, and choosing a strategy",
        strategy.parts,
        "q-sampling",
        "Choose the procedure and the estimator together: first by what the survey needs, then by variance.",
    ),
    9: Lesson(
        "Strata and allocation",
        strata.parts,
        "allocation",
        "Make strata whose units are alike in y, and put the sample where the variation is.",
    ),
    10: Lesson(
        "Clusters and two stages",
        clusters.parts,
        "stages",
        "Clusters save travel and cost precision. Draw many, by size, and take a few units in each.",
    ),
    11: Lesson(
        "Choosing before y is known",
        before_y.parts,
        "hits",
        "Choose the strategy that loses least if you are wrong, and never let a chance come near zero.",
    ),
    12: Lesson(
        "Balanced and spread samples",
        balance.parts,
        "pivotal",
        "With the πk fixed, you can still choose the πkl. Then use the variance formula that knows it.",
    ),
}
CASE = len(LESSONS) + 1
_TITLES = {number: lesson.title for number, lesson in LESSONS.items()} | {CASE: case.TITLE}


def parts_of(number: int) -> list[LessonPart]:
    return studied(("lesson", number), LESSONS[number].parts)


def _progress(state: State) -> None:
    done = cookies.lessons_done(state) & _TITLES.keys()
    if done:
        dots = "".join("●" if number in done else "○" for number in _TITLES)
        said = f"Done: {', '.join(map(str, sorted(done)))}"
        st.html(
            f'<span class="lab-progress" role="img" title="{said}" aria-label="{said}">{dots}</span>',
            width="content",
        )


def show(state: State) -> None:
    number = state[Location.lesson]

    def go(lesson: int, part: int = 0) -> None:
        state[Location.lesson], state[Course.part.of(lesson)] = lesson, part + 1
        state.running = False

    with widgets.row():
        st.title("Lesson", width="content")
        names = {k: f"{k}. {title}" for k, title in _TITLES.items()}
        widgets.choose(
            "Lesson", names, "lesson", number, go, label_visibility="collapsed", width=400
        )
        moves = widgets.row(width="content")
    if number == CASE:
        state.lessons_done |= {number} if case.show(state) else set()
        with moves:
            _progress(state)
        return
    parts = parts_of(number)
    part = in_link(Course.part.of(number, valid=lambda part: 1 <= part <= len(parts))) - 1
    moves.html(f"<b>Part {part + 1} of {len(parts)}</b>", width="content")
    explained = _show_part(state, parts[part], f"{number}.{part}")
    if explained and part + 1 == len(parts):
        st.markdown(f"**To remember.** {LESSONS[number].moral}")
        state.lessons_done.add(number)
    with moves:
        if part:
            st.button("Previous part", on_click=go, args=(number, part - 1))
        if explained and part + 1 < len(parts):
            st.button("Next part", type="primary", on_click=go, args=(number, part + 1))
        elif explained:
            st.button("Next lesson", type="primary", on_click=go, args=(number + 1,))
            practice = LESSONS[number].practice
            query = {"topic" if practice in TOPICS else "proc": practice}
            widgets.link("practice", "Practise this →", query)
        _progress(state)


def _show_part(state: State, part: LessonPart, key: str) -> bool:
    """Show as much as the learner has reached, and return whether that is the explanation."""
    guess, explained = state[Course.guess.of(key)], state[Course.explained.of(key)]

    def explain() -> None:
        state[Course.explained.of(key)], state.running = True, False

    def ask() -> None:
        st.radio(
            f"**Predict.** {part.question}",
            range(len(part.options)),
            index=None,
            format_func=lambda k: text.markdown(part.options[k]),
            horizontal=True,
            **remembered(Course.guess.of(key)),
        )

    if guess is None:
        left, right = st.columns(2, gap="large")
        with left:
            part.situation().show("situation", "clamp(300px, 100vh - 260px, 560px)")
        with right, st.container(key="situation"):
            st.markdown(part.setup)
            ask()
            widgets.note("Choose an answer to go on. A wrong guess teaches as much as a right one.")
        if part.terms:
            terms = "".join(
                f"<p><b>{term}.</b> {text.html(TERMS[term])}</p>" for term in part.terms
            )
            st.html(f'<div class="lab-terms">{terms}</div>')
        return False
    # From here on only what the learner still needs is on show, so that it fits a small projector.
    with st.container():
        if not explained:
            ask()
            with widgets.row():
                st.markdown(f"**Try it.** {part.task}")
                st.button("Explain", key="explain", type="primary", on_click=explain)
    with st.container(border=True, key="lesson-view"):
        part.try_it()
    if not explained:
        return False
    right_guess = guess == part.answer
    verdict = (
        "You predicted it."
        if right_guess
        else f"You predicted “{text.markdown(part.options[guess])}”, but the answer is “{text.markdown(part.options[part.answer])}”."
    )
    (st.success if right_guess else st.info)(f"{verdict}\n\n{part.explanation}")
    return True
