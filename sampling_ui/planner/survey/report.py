"""A printable page on what was chosen, why, and how to reproduce it. It needs no scripts and no network."""

from collections.abc import Iterable
from datetime import date

import sampling_core as sc
from sampling_core.numerics.notation import listing, percent
from sampling_core.planning.descriptions import how_drawn, how_estimated

from ... import text
from .. import advice
from .brief import Brief, SurveyPlan
from .own_design import against_the_advice

STYLE = """@page{margin:14mm}body{font:10pt/1.3 Georgia,serif;max-width:52em;margin:1em auto;color:#000;background:#fff;overflow-wrap:anywhere}
h1{font-size:16pt;margin:0}h2{font-size:11.5pt;margin:.8em 0 .2em;border-bottom:1px solid #888}p,ul{margin:.2em 0}ul{padding-left:1.2em}
pre{font-size:8pt;white-space:pre-wrap;margin:.2em 0;padding:.3em;border:1px solid #bbb}th{text-align:left;vertical-align:top;white-space:nowrap;padding-right:1em}
.paper{display:none}@media print{.screen{display:none}.paper{display:block}}"""
_MOST_STRATA = 30
_MOST_WARNINGS = 4


def section(title: str, sentences: Iterable[str], *, listed: bool = False) -> str:
    told = list(map(text.html, sentences))
    body = f"<ul><li>{'</li><li>'.join(told)}</li></ul>" if listed else f"<p>{' '.join(told)}</p>"
    return f"<h2>{title}</h2>{body}" if told else ""


def _strata(design: sc.Design) -> list[str]:
    if not (design.strata and design.allocation):
        return []
    told, size = [], design.population.size
    for h, (label, n) in enumerate(
        zip(design.strata.labels[:_MOST_STRATA], design.allocation.values(), strict=False)
    ):
        members = design.strata.number_of == h
        own, count = size[members], int(members.sum())
        if design.clusters:
            count = len(set(design.clusters.number_of[members].tolist()))
        sizes = (
            ""
            if design.spec.strata
            else f" (sizes {text.figure(own.min())} to {text.figure(own.max())})"
        )
        told.append(f"{n:,} of {count:,} in stratum {text.short(label, 24)}{sizes}")
    if more := len(design.allocation) - len(told):
        told.append(f"the rest in {more:,} more strata")
    return [f"{'Clusters' if design.clusters else 'Units'} drawn: {'; '.join(told)}."]


def _why(brief: Brief, found: sc.Advice | None, plan: SurveyPlan) -> tuple[list[str], list[str]]:
    """The reasons, and the warnings."""
    if found and brief.chosen(found) == found.strategy:
        needs = listing([advice.NEEDS[need].lower() for need in brief.needs])
        return [*([f"You needed {needs}."] if needs else []), *found.why], advice.caveats_of(found)
    how = "You built this design yourself." if brief.is_own else "You chose this design yourself."
    return [how, *([against_the_advice(found, plan)] if found else [])], list(plan.faults)


def report(
    brief: Brief, found: sc.Advice | None, plan: SurveyPlan, code: str, python: str, r: str
) -> str:
    design, promise = plan.cached.design, plan.promise
    population, goal = design.population, promise.goal
    asked = (
        f"A {goal.name} of {percent(goal.value, 4)} or less" if goal else "A sample of a given size"
    )
    facts = {
        "Frame": f"{brief.source.title}: {len(population):,} units, with '{population.roles.get('size', 'size')}' for the size",
        "Asked for": asked,
        "Design": advice.in_words(plan.strategy),
        **advice.key_figures(promise),
    }
    why, warnings = _why(brief, found, plan)
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"Step 2 of the planner shows {more} more."]
    rows = "".join(
        f"<tr><th>{name}</th><td>{text.html(value)}</td></tr>" for name, value in facts.items()
    )
    how = [*how_drawn(promise.applied), *_strata(design), how_estimated(promise.applied.estimator)]
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Sample {code}</title><style>{STYLE}</style>'
        f"<h1>The design of sample {code}</h1><p>Made with Sampling Lab on {date.today().isoformat()}. "
        f"The survey file and the list of units have the same code, {code}, in their names.</p>"
        f"<h2>In short</h2><table>{rows}</table>"
        + section("How precise it will be", [*promise.in_words(), advice.WHAT_A_MARGIN_IS])
        + section("How the sample is drawn", how)
        + section("Why this design", why)
        + section("What to beware of", warnings, listed=True)
        + section("What the figures assume", promise.assumptions(), listed=True)
        + f"<h2>To reproduce it in Python</h2><pre>{text.html(python)}</pre>"
        f"<h2>To analyse it in R</h2><p class=paper>Open this report in a browser, and copy the lines from its end.</p>"
        f"<details class=screen><summary>Show the lines for R</summary><p>Put sample-{code}.csv in R's working folder, add your answers to it, and run these lines. They print the "
        f"estimated total and its standard error.</p><pre>{text.html(r)}</pre></details></html>"
    )
