"""A design and a sample, as a notebook shows them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..catalogue import find
from ..inference.matching import POSITION
from ..numerics import display
from ..numerics.display import MOST_ROWS, cut_short, figure
from ..numerics.notation import counted
from ..schemes.base import Scheme
from ..schemes.samples import Sample
from .sample_table import sample_columns
from .specification import DesignSpec

_FIRST_UNITS = 12


def design_html(spec: DesignSpec, selection: Scheme, title: str) -> str:
    population, strata, clusters = selection.population, selection.strata, selection.clusters
    noun = "cluster" if clusters else "unit"
    about = "" if find(spec.procedure).fixed_size else "about "
    named = {"Population": counted(len(population), "unit")}
    if clusters:
        named["Population"] += f" in {counted(len(clusters.keys), 'cluster')}"
        named["First stage"] = f"{about}{counted(spec.n, noun)}"
        named["Second stage"] = (
            f"{counted(spec.per_cluster, 'unit')} from each, or all if it has fewer, by {find(spec.second).title}"
        )
    else:
        named["Sample"] = f"{about}{counted(spec.n, noun)}"
    if len(selection.certain):
        named["In every sample"] = population.name(*selection.certain.tolist())
    named |= {
        f"Option {name}": str(value)[:80]
        for name, value in spec.options.items()
        if value is not None
    }
    parts = [display.sentences([find(spec.procedure).summary]), display.facts(named)]
    if strata and selection.allocation:
        rows = list(zip(strata.labels, strata.totals(), selection.allocation.values(), strict=True))
        shown = [(name, f"{count:,.0f}", f"{drawn:,}") for name, count, drawn in rows[:MOST_ROWS]]
        parts.append(display.table(["Stratum", "Units", f"{noun.capitalize()}s to draw"], shown))
        parts.append(
            display.sentences([cut_short(len(shown), len(rows), "strata", "design.allocation")])
        )
    else:
        first, target = range(min(len(population), _FIRST_UNITS)), selection.population_target
        units = (
            (population.label(k), figure(population.size[k], 6), figure(target[k])) for k in first
        )
        parts.append(display.table(["Unit", "Size", "Target"], units))
        meaning = "The target is how often the design aims to draw a unit, on average. design.inclusion() gives the chances that it really has."
        parts.append(
            display.sentences(
                [cut_short(len(first), len(population), "units", "design.target"), meaning]
            )
        )
    return display.card(f"Design: {title}", *parts)


def sample_html(selection: Scheme, sample: Sample, title: str) -> str:
    population = selection.population
    heading = f"A sample of {len(np.unique(sample.units)):,} from {counted(len(population), 'unit')}, by {title}"
    if not len(sample):
        return display.card(heading, display.sentences(["No unit was drawn this time."]))
    columns = sample_columns(selection, sample, None)
    units = columns[POSITION] - 1
    columns |= {"label": population.labels_of(units[:MOST_ROWS]), "size": population.size[units]}
    written: dict[str, tuple[str, Callable[[Any], str]]] = {
        "label": ("Unit", str),
        "stratum": ("Stratum", str),
        "cluster": ("Cluster", str),
        "size": ("Size", lambda size: figure(size, 6)),
        "hits": ("Times drawn", str),
        "pi": (f"Chance πk ({columns['pi_method'][0]})", figure),
        "weight": ("Weight", figure),
    }
    if len(units) == len(sample):
        del columns["hits"]
    shown = {
        name: list(map(write, columns[key][:MOST_ROWS]))
        for key, (name, write) in written.items()
        if key in columns
    }
    notes = [
        cut_short(MOST_ROWS, len(units), "units", "design.table(sample)"),
        "A unit's chance is that of being in the sample, and its weight is the number of units that it stands for.",
    ]
    if sample.reserves is not None:
        notes.append("Some of these are reserves. design.cluster_list(sample) says which.")
    rows = zip(*shown.values(), strict=True)
    return display.card(heading, display.table(list(shown), rows), display.sentences(notes))
