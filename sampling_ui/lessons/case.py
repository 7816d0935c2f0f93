"""The course's last page: a frame and a brief, the learner's design, and what it costs against the best."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.numerics.measure import Measure
from sampling_core.planning.advice.contest import Judgement, judge
from sampling_core.planning.descriptions import how_drawn
from sampling_core.planning.strategies import SAMPFORD, SRS, Strategy

from .. import text
from ..charts.strategies import yours_and_the_best
from ..charts.studies import y_against_size
from ..layout import widgets
from ..server.caches import studied
from ..visit.state import State
from .state import ClosingCase

TITLE = "A case of your own"
_HEIGHT = "clamp(300px, 100vh - 260px, 560px)"


class CaseStudy(NamedTuple):
    title: str
    brief: str
    n: int
    ys: dict[str, str]
    """Columns of MU284, each with what it is."""
    needs: tuple[str, ...]


CASES = {
    "revenue": CaseStudy(
        "Tax revenue",
        "The ministry wants the total tax revenue of Sweden's 284 municipalities. It will pay for 40 visits, and needs an unbiased variance estimate.",
        40,
        {"RMT85": "Tax revenue"},
        ("fixed-size", "unbiased-variance"),
    ),
    "seats": CaseStudy(
        "Council seats",
        "A newspaper wants the total number of council seats. It can ring exactly 30 municipalities, and must draw the sample by hand.",
        30,
        {"S82": "Council seats"},
        ("fixed-size", "by-hand"),
    ),
    "both": CaseStudy(
        "Two questions at once",
        "One survey of exactly 50 municipalities must estimate both property values and Conservative seats. The one that fares worse counts.",
        50,
        {"REV84": "Property values", "CS82": "Conservative seats"},
        ("fixed-size",),
    ),
}
_PROCEDURES = {
    SRS: "Equal chances",
    SAMPFORD: "By size (Rao-Sampford)",
    "systematic": "By size, systematic",
    "poisson": "By size, Poisson",
}
_STRATA = {"": "None", "REG": "The 8 regions", "4": "4 by size", "8": "8 by size"}
_RULES = {
    "proportional": "By number of units",
    "size": "By total size",
    "neyman": "Neyman, on the size",
}
_ESTIMATORS = {"": "The procedure's own", "weighted-ratio": "Ratio", "regression": "Regression"}


def show(state: State) -> bool:
    """Returns whether the learner has handed a design in."""
    picture, form = st.columns(2, gap="large")
    with form:
        key = widgets.switch(
            "Case", ClosingCase.case, {key: one.title for key, one in CASES.items()}
        )
        case = CASES[key]
        widgets.paragraph(case.brief, "lab-prompt")
        strategy = _ask()
        handed_in = state[ClosingCase.handed_in] == (key, strategy)
        if not handed_in:
            st.button(
                "Hand in this design",
                type="primary",
                on_click=state.setter(ClosingCase.handed_in, (key, strategy)),
            )
            widgets.note(
                "You know each municipality's population, which is its size. The picture shows how such figures looked last time."
            )
    towns = sc.example("mu284")
    if not handed_in:
        with picture:
            for place, (name, meaning) in enumerate(case.ys.items()):
                y_against_size(towns.using(y=name), title=f"{meaning} ({name}) against size").show(
                    f"case {place}", _HEIGHT if len(case.ys) == 1 else 270
                )
        return False
    advice = studied(("case", key), lambda: sc.advise(towns, case.n, list(case.ys), case.needs))
    judged = studied(("case", key, strategy), lambda: judge(advice, strategy, case.needs))
    best = advice.design_effects[advice.strategy]
    with picture:
        effects = {
            f"Yours: {strategy.name}": judged.effect,
            f"Advised: {advice.names[advice.strategy]}": best,
        }
        yours_and_the_best(effects).show("case 0", 260)
        st.html(f"<b>Why {text.html(advice.names[advice.strategy])}?</b>")
        for reason in (*how_drawn(advice.promise.applied), *advice.why):
            widgets.note(reason)
    with form:
        (st.success if judged.n_to_match is None and not judged.objection else st.warning)(
            _verdict(judged, best, case.n)
        )
        for reason in judged.reasons:
            widgets.paragraph(reason)
        widgets.link("plan", "**Now plan a survey of your own →**")
    return True


def _ask() -> Strategy:
    with widgets.row("top"):
        procedure = widgets.select("Chances", ClosingCase.procedure, _PROCEDURES, width=215)
        estimator = widgets.select("Estimator", ClosingCase.estimator, _ESTIMATORS, width=215)
        strata = widgets.select("Strata", ClosingCase.strata, _STRATA, width=215)
        rule = widgets.select(
            "Share the sample out", ClosingCase.rule, _RULES, width=215, disabled=not strata
        )
    spec = DesignSpec(procedure)
    if strata.isdigit():
        spec = replace(spec, size_strata=int(strata), size_power=0.5, allocation=rule)
    elif strata:
        spec = replace(spec, strata=strata, allocation=rule)
    return Strategy(spec, estimator or None)


def _verdict(judged: Judgement, best: Measure, n: int) -> str:
    ratio = judged.effect.value / best.value
    if judged.n_to_match is not None:
        cost = f"**Yours has {text.figure(ratio, 2)} times the variance.** To match the advised design's {n} units, it needs about {judged.n_to_match}."
    elif ratio < 0.95 and not judged.objection:
        cost = "**Yours does even better on these very figures.** The advice also asks that a lead survive a change in y."
    else:
        cost = "**Yours is as precise as the advised design.**"
    return cost + (
        f" But it fails the brief. {text.markdown(judged.objection)}" if judged.objection else ""
    )
