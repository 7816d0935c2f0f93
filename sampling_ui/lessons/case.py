"""The course's last page: a frame and a brief, the learner's design, and what it costs against the best."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core import thresholds
from sampling_core.designs.specification import DesignSpec
from sampling_core.estimators.totals.catalogue import ESTIMATORS, HT, REGRESSION, WEIGHTED_RATIO
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.notation import listing
from sampling_core.planning.advice.contest import Judgement, judge, worst_effect
from sampling_core.planning.strategies import SAMPFORD, SRS, Strategy

from .. import text
from ..charts.strategies import effects_of
from ..charts.studies import y_against_size
from ..layout import widgets
from ..server.caches import studied
from ..visit.state import State
from .parts import effect_of, in_words, own_population, prepared, stated
from .state import ClosingCase

_HEIGHT = "clamp(300px, 100vh - 260px, 560px)"
_REGION = "Region"
_COLUMNS = {
    "Tax revenue": "RMT85",
    "Council seats": "S82",
    "Property value": "REV84",
    "Conservative seats": "CS82",
    _REGION: "REG",
}


class CaseStudy(NamedTuple):
    title: str
    brief: str
    n: int
    ys: tuple[str, ...]
    needs: tuple[str, ...]


CASES = {
    "revenue": CaseStudy(
        "Tax revenue",
        "The ministry wants the total tax revenue of Sweden's 284 towns. It will pay for exactly 40 visits, and needs an unbiased variance estimate.",
        40,
        ("Tax revenue",),
        ("fixed-size", "unbiased-variance"),
    ),
    "seats": CaseStudy(
        "Council seats",
        "A newspaper wants the total number of council seats. It can ring exactly 30 towns, and must draw the sample by hand, with no computer.",
        30,
        ("Council seats",),
        ("fixed-size", "by-hand"),
    ),
    "both": CaseStudy(
        "Two questions at once",
        "One survey of exactly 50 towns must estimate both the total value of their property and the number of council seats that the Conservative party holds. The worse of the two design effects counts.",
        50,
        ("Property value", "Conservative seats"),
        ("fixed-size",),
    ),
}
_PROCEDURES = {
    SRS: "Equal chances",
    SAMPFORD: "By size: Rao-Sampford",
    "systematic": "By size: systematic",
    "poisson": "By size: Poisson",
}
_COUNTS = (4, 6, 8, 12)
_RULES = {
    "proportional": "By number of towns",
    "size": "By total size",
    "neyman": "Neyman's rule",
}
_ESTIMATORS = {
    HT: "Horvitz-Thompson",
    WEIGHTED_RATIO: "Ratio, with weights",
    REGRESSION: "Regression",
}
KNOWN = (
    "You know each town's size and its region. The picture shows how y followed the size last time. "
    "Neyman's rule will use the standard deviation of the sizes, since y is not known yet."
)
_BENDS = "Your estimator counts on y following the size in a straight line. Where it does not, the correction can add more error than it removes."
_FEW_SMALL = "Your allocation goes by the sizes, so the many small towns get few draws. That pays only if y varies far less among them than among the large towns."


class Choices(NamedTuple):
    """What the form holds. `strata` is empty, the regions, or a number of strata by size."""

    procedure: str
    estimator: str
    strata: str
    rule: str

    @classmethod
    def of(cls, strategy: Strategy) -> "Choices":
        spec = strategy.spec
        strata = str(spec.strata or spec.size_strata or "")
        rule = str(spec.allocation or next(iter(_RULES)))
        return cls(str(spec.procedure), strategy.estimator or HT, strata, rule)

    def strategy(self, advised: Strategy) -> Strategy:
        """Strata by size are cut as the advised ones are, so that the advised design is among those on offer."""
        spec = DesignSpec(self.procedure)
        if self.strata.isdigit():
            power = advised.spec.size_power if advised.spec.size_strata else 0.5
            spec = DesignSpec(
                self.procedure, size_strata=int(self.strata), size_power=power, allocation=self.rule
            )
        elif self.strata:
            spec = DesignSpec(self.procedure, strata=self.strata, allocation=self.rule)
        return Strategy(spec, self.estimator)

    def in_words(self, advised: Strategy) -> str:
        shared = f" (allocation: {_RULES[self.rule].replace('By', 'by')})" if self.strata else ""
        estimator = ESTIMATORS[self.estimator]
        plain = f", with {estimator.mention}" if estimator.has_plain_weights else ""
        return in_words(self.strategy(advised)) + plain + shared


@cache
def _towns() -> sc.Population:
    """With columns whose names need no key."""
    towns = sc.example("mu284")
    return sc.Population(
        towns.size, columns={name: towns.table[code] for name, code in _COLUMNS.items()}
    )


def advice_for(key: str) -> sc.Advice:
    case = CASES[key]
    return studied(("case", key), lambda: sc.advise(_towns(), case.n, list(case.ys), case.needs))


def chosen_case() -> str:
    return widgets.switch("Case", ClosingCase.case, {key: one.title for key, one in CASES.items()})


def on_offer(advised: Strategy, n: int) -> dict[str, dict[str, str]]:
    """What a learner can choose, in the order of the fields of `Choices`."""
    roomy = (count for count in _COUNTS if count <= n // thresholds.DRAWS_A_SIZE_STRATUM)
    counts = sorted({*roomy, advised.spec.size_strata or _COUNTS[0]})
    kinds = {"": "None", _REGION: "The 8 regions"} | {str(k): f"{k}, by size" for k in counts}
    return {"Chances": _PROCEDURES, "Estimator": _ESTIMATORS, "Strata": kinds, "Allocation": _RULES}


def show_variables(case: CaseStudy) -> None:
    for place, name in enumerate(case.ys):
        chart = y_against_size(_towns().using(y=name), title=f"{name} (y) against size")
        chart.axis("y", exponentformat="none")
        chart.show(f"case {place}", _HEIGHT if len(case.ys) == 1 else 270)


def show_advised(key: str, objections: Sequence[str] = ()) -> None:
    advice = advice_for(key)
    advised = advice.tried[advice.strategy]
    why = studied(("case reasons", key), lambda: list(_why(advice, CASES[key].n)))
    name = text.html(Choices.of(advised).in_words(advised))
    widgets.paragraph(widgets.Html(f"<b>Advised.</b> {name}."))
    for words in filter(None, [*objections, *why]):
        widgets.paragraph(words)


def show(state: State) -> bool:
    """Returns whether the learner has handed a design in."""
    picture, form = st.columns(2, gap="large")
    with form:
        key = chosen_case()
        case, advice = CASES[key], advice_for(key)
        advised = advice.tried[advice.strategy]
        widgets.paragraph(case.brief, "lab-prompt")
        choices = _ask(advised, case.n)
        strategy = choices.strategy(advised)
        handed_in = state[ClosingCase.handed_in] == (key, strategy)
        if not handed_in:
            st.button(
                "Hand in this design",
                type="primary",
                on_click=state.setter(ClosingCase.handed_in, (key, strategy)),
            )
            widgets.note(KNOWN)
            if choices.strata.isdigit():
                widgets.note(_how_cut(strategy))
    if not handed_in:
        with picture:
            show_variables(case)
        return False
    judged, changes = studied(
        ("case", key, choices),
        lambda: (judge(advice, strategy, case.needs), list(one_change_each(advice, choices))),
    )
    best = judged.advised
    with picture:
        title = "Your design against the one that the app advises"
        chart = effects_of(title, {"Yours": judged.effect, "Advised": best}, "Advised", stated)
        chart.layout["shapes"].clear()  # a line would run through the captions
        chart.axis("x", "Design effect (simple random sampling has 1)").axis("y", showgrid=False)
        if np.ptp(chart.layout["xaxis"]["range"]) < 2:  # too few powers of ten to read from
            chart.log("x")
        chart.show("case 0", 200)
        show_advised(key, [one.reason for one in changes])
    with form:
        is_advised = strategy == Choices.of(advised).strategy(advised)
        (st.success if judged.n_to_match is None and not judged.objection else st.warning)(
            "**Yours is the advised design.**" if is_advised else _verdict(judged, case.n)
        )
        if len(case.ys) > 1:
            widgets.note(
                f"Your worse design effect, which the chart shows, is for “{judged.variable}”."
            )
        if judged.n_to_match is not None and changes:
            rows = [
                ["As it is", stated(best)],
                *([one.name, stated(one.effect)] for one in changes),
            ]
            widgets.table(
                ["The advised design, with one thing changed", "Design effect"], rows, "lab-words"
            )
            if len(changes) > 1:
                widgets.note("These changes do not add up: one choice can make up for another.")
        widgets.link("plan", "**Now plan a survey of your own →**")
    return True


def _ask(advised: Strategy, n: int) -> Choices:
    kinds = on_offer(advised, n)["Strata"]
    with widgets.row("top"):
        procedure = widgets.select("Chances", ClosingCase.procedure, _PROCEDURES, width=215)
        estimator = widgets.select("Estimator", ClosingCase.estimator, _ESTIMATORS, width=215)
        strata = widgets.select("Strata", ClosingCase.strata, kinds, width=215)
        rule = widgets.select(
            "Allocation", ClosingCase.rule, _RULES, width=215, disabled=not strata
        )
    return Choices(procedure, estimator, strata, rule)


def _how_cut(strategy: Strategy) -> str:
    strata = strategy.spec.strata_on(_towns())
    assert strata is not None
    counts = list(map(str, strata.totals()))
    return f"The app cuts the strata for you, and puts fewer towns together where they are large. From the smallest towns to the largest, the strata hold {listing(counts, len(counts))} towns."


class Cost(NamedTuple):
    """The advised design, with one of the learner's choices in place of its own."""

    name: str
    effect: Measure
    reason: str
    """Given only if that choice does make the design clearly worse."""


def one_change_each(advice: sc.Advice, own: Choices) -> Iterator[Cost]:
    advised = advice.tried[advice.strategy]
    best = Choices.of(advised)
    same_strata = own.strata == best.strata
    grouping = "your allocation" if same_strata else "your strata"
    for name, changed, reason in (
        ("your chances", best._replace(procedure=own.procedure), ""),
        (
            "your estimator",
            best._replace(estimator=own.estimator),
            _BENDS if ESTIMATORS[own.estimator].has_model else "",
        ),
        (
            grouping if own.strata else "no strata",
            best._replace(strata=own.strata, rule=own.rule),
            _FEW_SMALL if same_strata and best.rule == "proportional" else "",
        ),
    ):
        if changed.strategy(advised) != best.strategy(advised):
            effect = worst_effect(advice, changed.strategy(advised))[0]
            is_worse = effect.value > thresholds.AS_GOOD * advice.design_effect
            yield Cost(f"With {name}", effect, reason if is_worse else "")


def _why(advice: sc.Advice, n: int) -> Iterator[str]:
    advised = advice.tried[advice.strategy]
    for variable in advice.variables:
        effect = effect_of(prepared(own_population(variable.population), SAMPFORD, n))
        verdict = "suit" if effect.value < 1 else "do not suit"
        yield f"Chances by size {verdict} the variable “{variable.name}”: with no strata, the Rao-Sampford procedure gives it a design effect of {stated(effect)}."
    if advised.spec.is_stratified and not advised.spec.entry.ignores_size:
        yield (
            "Strata can be added, with a πps sample in each. With chances by size, a town's size no longer causes any error. What is left comes from towns having more or less y for each inhabitant. "
            "The regions differ in that, so they help here, though they did little with equal chances."
        )
    elif advised.estimator:
        plain = worst_effect(advice, advised._replace(estimator=HT))[0]
        if plain.value < thresholds.AS_GOOD * advice.design_effect:
            yield (
                "In the advised design the estimator hardly matters, because its strata already use the sizes. "
                f"Horvitz-Thompson's would be about as precise, with a design effect of {stated(plain)}."
            )
    yield "The app tries only some of the possible designs, so others may do as well, or a little better. If two are about as precise, it does not advise one whose confidence intervals would often miss the truth."


def _verdict(judged: Judgement, n: int) -> str:
    ratio = judged.effect.value / judged.advised.value
    if judged.n_to_match is not None:
        cost = f"**Yours has {text.figure(ratio, 2)} times the variance.** To be as precise in the coming survey as the advised design is with {n} towns, yours would need about {judged.n_to_match}. The app finds that by trying larger samples."
    elif ratio < 0.95 and not judged.objection:
        cost = "**Yours does even better on last time's figures.** The next ones will differ, so such a lead may not hold."
    elif ratio < 0.95:
        cost = "**Yours is more precise than the advised design.**"
    else:
        cost = "**Yours is about as precise as the advised design.**"
    return cost + (
        f" But it fails the brief. {text.markdown(judged.objection)}" if judged.objection else ""
    )
