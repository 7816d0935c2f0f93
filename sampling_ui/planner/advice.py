"""The needs, and the strategy that `advise` recommends for them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.numerics.notation import counted, percent
from sampling_core.planning.advice.needs import NO_NUMBERS
from sampling_core.planning.advice.scores import Candidate
from sampling_core.planning.descriptions import how_drawn, how_estimated
from sampling_core.planning.promise import Promise
from sampling_core.planning.strategies import Strategy

from .. import text
from ..charts import strategies as charts
from ..layout import widgets
from ..server.caches import latest
from ..site_map import PAGE_OF_FAMILY
from ..visit.design_text import link_parameters
from ..visit.sources import Source
from ..visit.state import current, remembered
from .state import Needs, need

NEEDS = {
    "fixed-size": "A fixed sample size",
    "unbiased-variance": "An unbiased variance estimate",
    "repeated": "To repeat the survey",
    "by-hand": "To draw by hand",
}
_NEED_HINTS = {
    "fixed-size": "Under some designs the number of units varies from draw to draw. This rules them out.",
    "unbiased-variance": "The survey's own measure of its error must be right on average, and not just nearly so.",
    "repeated": "Every unit gets a permanent random number, so that next year's sample can keep the same units, even when others have joined or left the frame.",
    "by-hand": "A list and a table of random numbers must be enough to draw the sample.",
}
TOO_SLOW = "The time ran out before this one was worked out. Take it off the list, and the others will show at once."
DETAILS = "How this was worked out, and what it assumes"
WHAT_A_MARGIN_IS = "The margin of error is how far from the truth the estimate may fall, in about 19 samples out of 20."


def ask_needs() -> list[str]:
    return [
        key
        for key, label in NEEDS.items()
        if st.checkbox(label, help=_NEED_HINTS[key], **remembered(need(key)))
    ]


def advised(source: Source, key: object, **arguments: Any) -> sc.Advice:
    """While it is worked out, the best so far are on show."""
    slot, large = st.empty(), source.heavy

    def report(found: Sequence[Candidate]) -> None:
        best = sorted(found, key=lambda one: one.score)[:3]
        slot.html(
            widgets.table_html(["The best designs so far"], ([one.strategy.name] for one in best))
        )

    work = partial(sc.advise, source.population, report=report if large else None, **arguments)
    try:
        return latest(current(), Needs.advice, (source.key, key), work, heavy=large)
    finally:
        slot.empty()


def in_words(strategy: Strategy) -> str:
    name = strategy.spec.entry.name + strategy.setting
    return f"{name}, with {ESTIMATORS[strategy.estimator].mention}" if strategy.estimator else name


def heading(strategy: Strategy, lead: str = "Our advice") -> None:
    st.subheader(text.markdown(f"{lead}: {in_words(strategy)}"))


def key_figures(promise: Promise) -> dict[str, str]:
    """What the user gets."""
    design, N = promise.applied.design, len(promise.forecaster.population)
    about = "" if design.selection.has_one_size else "about "
    figures = {"Clusters to draw": f"{design.n:,}"} if design.clusters else {}
    figures["Units to draw"] = f"{about}{promise.units:,}"
    figures |= margin_figure(promise)
    if promise.goal and not promise.goal.is_margin:
        figures["Typical error (CV)"] = percent(promise.goal.figure(promise.forecast).value)
    if not promise.applied.strategy.is_baseline and (needed := promise.at_random):
        figures["Plain simple random would need"] = (
            counted(needed, "unit") if needed <= N else f"more than all {N:,}"
        )
    return figures


def margin_figure(promise: Promise) -> dict[str, str]:
    name = "Largest margin of error" if len(promise.forecast.quantities) > 1 else "Margin of error"
    return {name: promise.margin_of(promise.forecast)}


def lead_with(promise: Promise) -> None:
    widgets.headline(key_figures(promise))
    label_the_margin(promise)
    if (promise.at_random or 0) > len(promise.forecaster.population):
        widgets.note(
            "Plain simple random sampling, which makes no use of the sizes, would get too few answers even from the whole frame."
        )


def label_the_margin(promise: Promise) -> None:
    if promise.forecast.is_finite:
        widgets.labelled(promise.margin.method, promise.what_it_is_for())
    else:
        widgets.paragraph(next(promise.in_words()))


def paragraph(lead: str, sentences: Iterable[str]) -> None:
    if words := " ".join(sentences):
        widgets.paragraph(widgets.Html(f"<b>{lead}</b> {text.html(words)}"))


def how_it_works(promise: Promise) -> None:
    """The estimator is news only if the design's name holds it."""
    applied = promise.applied
    estimate = [how_estimated(applied.estimator)] if applied.strategy.estimator else []
    paragraph("How it works.", [*how_drawn(applied), *estimate])


def caveats_of(found: sc.Advice) -> list[str]:
    """The planner gives a frame its permanent numbers by itself."""
    return [words for words in found.caveats if words != NO_NUMBERS]


def explain(found: sc.Advice) -> None:
    lead_with(found.promise)
    how_it_works(found.promise)
    paragraph("Why this one.", found.why)
    if told := [*found.promise.luck(), *found.promise.on_the_scatter(), *caveats_of(found)]:
        st.html(widgets.cautions(told))


def chart_note(found: sc.Advice) -> None:
    told = [
        WHAT_A_MARGIN_IS,
        found.yardstick.meaning,
        "≈ marks a figure that is not exact.",
    ]
    rows = charts.runners_up(found)
    if any(one.strategy.estimator for one in rows.values()):
        told.append(
            "“With ratio” or “with regression” means that the sizes also serve to correct the estimate."
        )
    if any(name.startswith(charts.WARNED) for name in rows):
        told.append(f"{charts.WARNED} marks a leading design that has a warning.")
    widgets.note(" ".join(filter(None, told)))


def details(promise: Promise, found: sc.Advice | None) -> None:
    """The methods, the assumptions, and what was not on offer."""
    paragraph("The figures.", promise.in_words())
    paragraph("The estimate.", [how_estimated(promise.applied.estimator)])
    paragraph("What is assumed.", promise.assumptions())
    if not found:
        return
    paragraph(
        "If you can change the list.", (one.sentence for one in found.remedies if not one.floor)
    )
    if promise is found.promise:
        widgets.paragraph(
            f"For statisticians: the design effect is {found.design_effects[found.strategy].in_words()}. That is the mean "
            "squared error over that of simple random sampling with as many units."
        )
    others = {found.names[key]: told for key, told in found.warned.items() if key != found.strategy}
    show_caveats(others)
    alike: dict[str, list[str]] = {}
    for strategy, why in found.ruled_out.items():
        alike.setdefault(why, []).append(found.names[strategy])
    if alike:
        rows = (["; ".join(names), why] for why, names in alike.items())
        widgets.table(["Ruled out", "Why"], rows, "lab-words lab-compact")


def offer_a_floor(source: Source, found: sc.Advice) -> None:
    state = current()
    floor = next((remedy.floor for remedy in found.remedies if remedy.floor), None)
    if floor and source is state.source:
        st.button(
            f"Put a floor of {text.figure(floor)} under the sizes",
            on_click=lambda: state.use(source.with_floor(floor), state.n),
        )


def script_for(source: Source, arguments: str) -> str:
    return source.script(
        f"advice = sc.advise(population, {arguments})\n"
        "print(advice.design, advice.estimator, advice.margin, *advice.reasons, sep='\\n')"
    )


def show_caveats(found: Mapping[str, Sequence[str]]) -> None:
    rows = [[name, " ".join(caveats)] for name, caveats in found.items() if caveats]
    if rows:
        widgets.table(["Take care with", "Why"], rows, "lab-words")


def workbench_link(
    label: str, source: Source, spec: DesignSpec, estimator: str | None, step: int
) -> None:
    link = dict(source.address or {"pop": "private"}) | link_parameters(spec)
    link |= {"tab": "steps", "step": str(step)} | ({"estimator": estimator} if estimator else {})
    widgets.link(PAGE_OF_FAMILY[spec.entry.family], label, link)


def show(source: Source, n: int, strategies: Sequence[str] | None) -> list[str]:
    """Ask for the needs, show what `advise` says, and return the needs."""
    with widgets.row():
        st.html("<b>What do you need?</b>", width="content")
        needs = ask_needs()
    key = (n, strategies and tuple(strategies), tuple(needs))
    found = advised(source, key, n=n, needs=needs, strategies=strategies)
    picture, answer = st.columns(2, gap="medium")
    with picture:
        charts.against_runners_up(found).show("advice", 440)
        chart_note(found)
    with answer:
        heading(found.tried[found.strategy])
        explain(found)
        with widgets.row():
            workbench_link(
                "**See a sample, and how it was drawn →**",
                source,
                found.design.spec,
                found.estimator,
                1_000_000,
            )
            offer_a_floor(source, found)
    with widgets.on_demand(DETAILS, "details") as wanted:
        if wanted:
            details(found.promise, found)
    return needs
