"""The Lessons page: predict, try, then read why."""

from collections.abc import Callable

import streamlit as st

from .. import text, widgets
from ..measures import studied
from ..site_map import script
from ..state import State, bound
from . import choosing, pairs, unequal
from .glossary import TERMS
from .parts import Round

LESSONS: dict[int, tuple[str, Callable[[], list[Round]], str]] = {
    1: ("Why unequal probabilities, and when they backfire", unequal.why_unequal, "rao-sampford"),
    2: ("Why drawing in proportion to size is not πps", unequal.brewers_repair, "brewer"),
    3: ("Systematic sampling, and pairs that never meet", pairs.systematic, "systematic"),
    4: ("Building a design with Jessen's tableau", pairs.tableau, "jessen-2"),
    5: ("πkl and estimating variance", pairs.variance, "rao-sampford"),
    6: ("Rejective sampling and equivalent procedures", choosing.rejective, "carroll-hartley"),
    7: ("Poisson sampling and permanent random numbers", choosing.poisson, "sequential-poisson"),
    8: ("q-sampling, and choosing a strategy", choosing.strategy, "q-sampling"),
}


def show(state: State) -> None:
    number = state.choices.get("lesson", 1)

    def go(lesson: int, part: int = 0) -> None:
        state.choices |= {"lesson": lesson, f"part {lesson}": part, "running": False}

    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Lesson", width="content")
        st.selectbox(
            "Lesson",
            list(LESSONS),
            format_func=lambda k: f"{k}. {LESSONS[k][0]}",
            label_visibility="collapsed",
            width=470,
            **bound("lesson", number, go),
        )
        rounds, part = (
            studied(("lesson", number), LESSONS[number][1]),
            state.choices.get(f"part {number}", 0),
        )
        st.html(f"<b>Part {part + 1} of {len(rounds)}</b>", width="content")
    explained = _round(state, rounds[part], f"{number}.{part}")
    with st.container(horizontal=True, vertical_alignment="center"):
        if part:
            st.button("Previous part", on_click=go, args=(number, part - 1))
        if explained and part + 1 < len(rounds):
            st.button("Next part", type="primary", on_click=go, args=(number, part + 1))
        elif explained:
            if number < len(LESSONS):
                st.button("Next lesson", type="primary", on_click=go, args=(number + 1,))
            else:
                st.page_link(
                    script("compare"), label="**That was the last lesson. Compare designs →**"
                )
            st.page_link(
                script("practice"),
                label="Practise this →",
                query_params={"proc": LESSONS[number][2]},
            )


def _round(state: State, part: Round, key: str) -> bool:
    """Show as much as the learner has reached, and return whether that is the explanation."""
    guess, explained = (
        state.choices.get(f"guess {key}"),
        state.choices.get(f"explained {key}", False),
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.markdown(part.setup)
        st.radio(
            f"**Predict.** {part.question}",
            range(len(part.options)),
            index=None,
            format_func=lambda k: text.markdown(part.options[k]),
            horizontal=True,
            disabled=explained,
            **bound(f"guess {key}", guess, lambda k: state.choices.update({f"guess {key}": k})),
        )
    if part.terms:
        right.html(
            '<div class="lab-terms">'
            + "".join(f"<p><b>{term}.</b> {text.html(TERMS[term])}</p>" for term in part.terms)
            + "</div>"
        )
    if guess is None:
        widgets.note("Choose an answer to go on. A wrong guess teaches as much as a right one.")
        return False
    st.markdown(f"**Try it.** {part.task}")
    with st.container(border=True, key="lesson-view"):
        part.try_it()
    if not explained:
        st.button(
            "Explain",
            type="primary",
            on_click=lambda: state.choices.update({f"explained {key}": True, "running": False}),
        )
        return False
    right_guess = guess == part.answer
    verdict = (
        "You predicted it."
        if right_guess
        else f"You predicted “{text.markdown(part.options[guess])}”, but the answer is “{text.markdown(part.options[part.answer])}”."
    )
    (st.success if right_guess else st.info)(f"{verdict}\n\n{part.explanation}")
    return True
