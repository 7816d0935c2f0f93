"""The map of the procedures, and a page for each."""

from dataclasses import replace
from functools import partial

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.procedure import FAMILIES

from .. import text
from ..browser.recording import active
from ..catalogue.timeline import timeline
from ..layout import output, widgets
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.address import TABS
from ..visit.state import Location
from ..workbench import about, monte_carlo, probabilities, verdicts
from ..workbench.saved_draw import SYMBOLS, SavedDraw, introduction
from . import addresses
from .link_map import link_map

_EXAMPLES = ("book-4", "book-9", "bueno-10", "mu284", "california-schools", "longleaf")
"""Those that the procedures' pages and the lessons use."""


def catalogue() -> None:
    procedures = sc.procedures()
    output.heading(f"{len(procedures)} ways to draw a sample with unequal probabilities", 1)
    start = addresses.anchor(addresses.LESSONS, "start with the lessons")
    widgets.paragraph(
        widgets.Html(
            f"Open a procedure to watch it draw a sample, step by step. If the subject is new to you, {start}."
        )
    )
    links = {one.key: addresses.of_procedure(one) for one in procedures}
    output.html(link_map(timeline(procedures, ()), "clamp(540px, 100vh - 210px, 760px)", links))
    widgets.note(
        "The numbers are those of Brewer and Hanif's book, Sampling With Unequal Probabilities (1983), and the other procedures have their initials. "
        "An orange line joins two procedures whose steps differ, but which give every possible sample the same chance. That was checked on the book's example of 9 units, for samples of 2 and of 3."
    )
    for family in FAMILIES:
        items = (
            f"<li>{addresses.anchor(links[one.key], one.title)}<br>{text.html(one.summary)}</li>"
            for one in procedures
            if one.family == family
        )
        output.heading(family, 2)
        output.html(f'<ul class="lab-contents">{"".join(items)}</ul>')
    output.heading("Where the examples come from", 2)
    for source in map(sources.example, _EXAMPLES):
        widgets.note(f"{source.title}. {source.about}")


def on_its_example(procedure: sc.Procedure) -> CachedDesign:
    case = procedure.example
    source = sources.of_case(case)
    if source.kind == "typed":  # but not by this reader
        source = replace(source, title="This example")
    return CachedDesign(source, DesignSpec(procedure.key, case.n, dict(case.options)))


def page(cached: CachedDesign) -> None:
    procedure = cached.design.procedure
    views = {
        "steps": _steps,
        "probabilities": probabilities.show_charts,
        "monte-carlo": monte_carlo.record,
        "about": _about,
    }
    with output.controls():
        output.heading(procedure.title, 1)
        tab = widgets.switch("View", Location.tab, {key: TABS[key] for key in views})
    widgets.note(introduction(cached.design))
    active().part(tab, partial(views[tab], cached))


def _steps(cached: CachedDesign) -> None:
    with output.controls():
        active().add("turns", small=False)
        seed = 1 + active().next_sample("New sample")
    design, sample = cached.design, cached.sample(seed)
    SavedDraw(design, sample, design.estimate(sample, rng=seed)).record()
    widgets.note(SYMBOLS)


def _about(cached: CachedDesign) -> None:
    procedure = cached.design.procedure
    about.describe(procedure)
    verdicts.show(procedure, cached.source, cached.design.n)
    code = text.html(about.code_of(procedure))
    output.html(f'<details><summary>{about.CODE}</summary><pre tabindex="0">{code}</pre></details>')
