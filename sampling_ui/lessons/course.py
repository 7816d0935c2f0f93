"""The Lessons page: predict, try, then read why."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from sampling_core.practice.surveys import TOPICS

from .. import text
from ..layout import widgets
from ..server.caches import studied
from ..site_map import script
from ..visit import cookies
from ..visit.state import State, bound, in_link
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
from .parts import Round


class Lesson(NamedTuple):
    title: str
    rounds: Callable[[], list[Round]]
    practice: str
    """The key of the procedure, or of the topic, to practise afterwards."""
    moral: str


LESSONS = {
    1: Lesson(
        "Why unequal probabilities, and when they backfire",
        why_unequal.rounds,
        "rao-sampford",
        "Weights of 1/πk make any probabilities fair. Probabilities proportional to y also make them precise.",
    ),
    2: Lesson(
        "Why drawing in proportion to size is not πps",
        brewers_repair.rounds,
        "brewer",
        "The chance at one draw is not the chance of being in the sample. A πps procedure bends the first to get the second right.",
    ),
    3: Lesson(
        "Systematic sampling, and pairs that never meet",
        systematic.rounds,
        "systematic",
        "The comb is simple, exactly πps and often precise, but its precision cannot be estimated without bias.",
    ),
    4: Lesson(
        "Building a design with Jessen's tableau",
        tableau.rounds,
        "jessen-2",
        "A design is a list of samples with probabilities, and many lists have the same πk.",
    ),
    5: Lesson(
        "πkl and estimating variance",
        variance.rounds,
        "rao-sampford",
        "An unbiased total needs every πk above zero. An unbiased variance needs every πkl above zero.",
    ),
    6: Lesson(
        "Rejective sampling and equivalent procedures",
        rejective.rounds,
        "carroll-hartley",
        "Only the design matters to the estimates. Among equivalent procedures, use the easiest.",
    ),
    7: Lesson(
        "Poisson sampling and permanent random numbers",
        permanent_numbers.rounds,
        "sequential-poisson",
        "Give each unit its own random number, and you control how samples overlap without changing any πk.",
    ),
    8: Lesson(
        "q-sampling, and choosing a strategy",
        strategy.rounds,
        "q-sampling",
        "Choose the procedure and the estimator together: first by what the survey needs, then by variance.",
    ),
    9: Lesson(
        "Strata and allocation",
        strata.rounds,
        "allocation",
        "Make strata whose units are alike in y, and put the sample where the variation is.",
    ),
    10: Lesson(
        "Clusters and two stages",
        clusters.rounds,
        "stages",
        "Clusters save travel and cost precision. Draw many, by size, and take a few units in each.",
    ),
    11: Lesson(
        "Choosing before y is known",
        before_y.rounds,
        "hits",
        "Choose the strategy that loses least if you are wrong, and never let a chance come near zero.",
    ),
    12: Lesson(
        "Balanced and spread samples",
        balance.rounds,
        "pivotal",
        "With the πk fixed, you can still choose the πkl. Then use the variance formula that knows it.",
    ),
}
CASE = len(LESSONS) + 1
_TITLES = {number: lesson.title for number, lesson in LESSONS.items()} | {CASE: case.TITLE}


def parts_of(number: int) -> list[Round]:
    return studied(("lesson", number), LESSONS[number].rounds)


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
    number = state.choices.get("lesson", 1)

    def go(lesson: int, part: int = 0) -> None:
        state.choices |= {"lesson": lesson, f"part {lesson}": part + 1, "running": False}

    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Lesson", width="content")
        st.selectbox(
            "Lesson",
            list(_TITLES),
            format_func=lambda k: f"{k}. {_TITLES[k]}",
            label_visibility="collapsed",
            width=400,
            **bound("lesson", number, go),
        )
        moves = st.container(horizontal=True, vertical_alignment="center", width="content")
    if number == CASE:
        state.lessons_done |= {number} if case.show(state) else set()
        with moves:
            _progress(state)
        return
    rounds, key = parts_of(number), f"part {number}"
    in_link("part", key, 1, int, lambda part: 1 <= part <= len(rounds))
    part = state.choices.get(key, 1) - 1
    moves.html(f"<b>Part {part + 1} of {len(rounds)}</b>", width="content")
    explained = _round(state, rounds[part], f"{number}.{part}")
    if explained and part + 1 == len(rounds):
        st.markdown(f"**To remember.** {LESSONS[number].moral}")
        state.lessons_done.add(number)
    with moves:
        if part:
            st.button("Previous part", on_click=go, args=(number, part - 1))
        if explained and part + 1 < len(rounds):
            st.button("Next part", type="primary", on_click=go, args=(number, part + 1))
        elif explained:
            st.button("Next lesson", type="primary", on_click=go, args=(number + 1,))
            practice = LESSONS[number].practice
            st.page_link(
                script("practice"),
                label="Practise this →",
                query_params={"topic" if practice in TOPICS else "proc": practice},
            )
        _progress(state)


def _round(state: State, part: Round, key: str) -> bool:
    """Show as much as the learner has reached, and return whether that is the explanation."""
    guess, explained = (
        state.choices.get(f"guess {key}"),
        state.choices.get(f"explained {key}", False),
    )

    def ask() -> None:
        st.radio(
            f"**Predict.** {part.question}",
            range(len(part.options)),
            index=None,
            format_func=lambda k: text.markdown(part.options[k]),
            horizontal=True,
            **bound(f"guess {key}", guess, lambda k: state.choices.update({f"guess {key}": k})),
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
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**Try it.** {part.task}")
                st.button(
                    "Explain",
                    key="explain",
                    type="primary",
                    on_click=lambda: state.choices.update(
                        {f"explained {key}": True, "running": False}
                    ),
                )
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
