"""A printable page on what was chosen, why, and how to reproduce it. It needs no scripts and no network."""

from collections.abc import Iterable
from datetime import date

import sampling_core as sc
from sampling_core.numerics.notation import listing

from ... import text
from .. import advice
from .brief import Brief, SurveyPlan
from .sample_size import basis

_STYLE = """@page{margin:14mm}body{font:10pt/1.3 Georgia,serif;max-width:52em;margin:1em auto;color:#000;background:#fff;overflow-wrap:anywhere}
h1{font-size:16pt;margin:0}h2{font-size:11.5pt;margin:.8em 0 .2em;border-bottom:1px solid #888}p,ul{margin:.2em 0}ul{padding-left:1.2em}
pre{font-size:8pt;white-space:pre-wrap;margin:.2em 0;padding:.3em;border:1px solid #bbb}th{text-align:left;vertical-align:top;white-space:nowrap;padding-right:1em}
.paper{display:none}@media print{.screen{display:none}.paper{display:block}}"""
_MOST_STRATA = 30
_MOST_WARNINGS = 4


def _list(sentences: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{text.html(sentence)}</li>" for sentence in sentences) + "</ul>"


def _strata(plan: SurveyPlan) -> str:
    design = plan.cached.design
    if not (design.strata and design.allocation):
        return "None"
    told, size = [], design.population.size
    for h, (label, n) in enumerate(
        zip(design.strata.labels[:_MOST_STRATA], design.allocation.values(), strict=False)
    ):
        own = size[design.strata.number_of == h]
        sizes = (
            ""
            if design.spec.strata
            else f" (sizes {text.figure(own.min())} to {text.figure(own.max())})"
        )
        told.append(f"{text.short(label, 24)}{sizes}: {n:,} of {len(own):,}")
    return "; ".join(told)


def report(brief: Brief, found: sc.Advice, plan: SurveyPlan, python: str, r: str) -> str:
    design, source, point = plan.cached.design, brief.source, plan.sized.points[plan.sized.answers]
    population = design.population
    advised = found.candidates[found.strategy].strategy == plan.strategy
    needs = [advice.NEEDS[need].lower() for need in brief.needs]
    facts = {
        "Frame": f"{source.title}: {len(population):,} units, with '{population.roles.get('size', 'size')}' for the size",
        "Strategy": plan.in_words,
        "Sample": f"{design.n:,} units, of which {len(design.selection.certain):,} are taken for certain; "
        f"{plan.sized.answers:,} answers expected, at a response rate of {brief.response_rate:.0%}",
        "Strata": _strata(plan),
        "Needs": listing(needs).capitalize() or "Precision alone",
        "Precision": f"A CV of {text.figure(100 * point.value, 3)}% ({point.method}). {basis(brief)}",
    }
    reasons = [reason for reason in found.reasons if reason not in found.caveats]
    if not advised:
        effect = found.design_effects[plan.strategy.key].in_words()
        reasons = [
            f"It was chosen over the advised strategy, {found.names[found.strategy]}. Its design effect is {effect}, "
            f"against {found.design_effects[found.strategy].in_words()}."
        ]
    warnings = plan.warnings[:_MOST_WARNINGS]
    if more := len(plan.warnings) - len(warnings):
        warnings.append(f"The app shows {more} more.")
    rows = "".join(
        f"<tr><th>{name}</th><td>{text.html(value)}</td></tr>" for name, value in facts.items()
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Sample design</title><style>{_STYLE}</style>'
        f"<h1>Sample design</h1><p>Made with Sampling Lab on {date.today().isoformat()}.</p>"
        f"<h2>What was chosen</h2><table>{rows}</table><h2>Why, compared at n = {found.design.n:,}</h2>{_list(reasons)}"
        + (f"<h2>What to beware of</h2>{_list(warnings)}" if warnings else "")
        + f"<h2>To reproduce it in Python</h2><pre>{text.html(python)}</pre>"
        f"<h2>To analyse it in R</h2><p class=paper>Open this report in a browser, and copy the lines from its end.</p>"
        "<div class=screen><p>Put sample.csv in R's working folder, add your answers to it, and run these lines. They print the "
        f"estimated total and its standard error.</p><pre>{text.html(r)}</pre></div></html>"
    )
