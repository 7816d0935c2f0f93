"""A design and a sample, as a notebook shows them."""

import numpy as np

from ..catalogue import find
from ..inference.matching import POSITION
from ..numerics import display
from ..numerics.display import MOST_ROWS, cut_short, figures
from ..numerics.notation import counted
from ..schemes.base import Scheme
from ..schemes.samples import Sample
from .sample_table import sample_columns
from .specification import DesignSpec

_FIRST_UNITS = 12


def design_html(spec: DesignSpec, selection: Scheme) -> str:
    population, strata, clusters = selection.population, selection.strata, selection.clusters
    noun = "cluster" if clusters else "unit"
    about = "" if find(spec.procedure).fixed_size else "about "
    named = {"Population": counted(len(population), "unit")}
    if clusters:
        named["Population"] += f" in {counted(len(clusters.keys), 'cluster')}"
        named["First stage"] = f"{about}{counted(spec.n, noun)}"
        named["Second stage"] = (
            f"{counted(spec.per_cluster, 'unit')} from each, or all if it has fewer, by {find(spec.second).name}"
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
        parts.append(cut_short(len(shown), len(rows), "strata", "design.allocation"))
    elif not clusters:
        count = min(len(population), _FIRST_UNITS)
        sizes, targets = population.size[:count], selection.population_target[:count]
        units = zip(
            population.labels_of(range(count)), figures(sizes, 6), figures(targets), strict=True
        )
        meaning = "The target is how often the design aims to draw a unit, on average. design.inclusion() gives the chances that it really has."
        parts.append(display.table(["Unit", "Size", "Target"], units))
        parts.append(cut_short(count, len(population), "units", "design.target"))
        parts.append(display.sentences([meaning]))
    return display.card(f"Design: {_name(spec, selection)}", *parts)


def _name(spec: DesignSpec, selection: Scheme) -> str:
    name = find(spec.procedure).name
    if selection.strata:
        name += f", in {counted(len(selection.strata.keys), 'stratum', 'strata')}"
    return f"{name}, as the first of two stages" if selection.clusters else name


def sample_html(spec: DesignSpec, selection: Scheme, sample: Sample) -> str:
    population, distinct = selection.population, len(np.unique(sample.units))
    heading = f"A sample of {len(sample):,} from {counted(len(population), 'unit')} ({_name(spec, selection)})"
    if not distinct:
        return display.card(heading, display.sentences(["No unit was drawn this time."]))
    columns = {
        name: own[:MOST_ROWS] for name, own in sample_columns(selection, sample, None).items()
    }
    units = columns[POSITION] - 1
    shown = {
        "Unit": population.labels_of(units),
        **{name.capitalize(): columns[name] for name in ("stratum", "cluster") if name in columns},
        "Size": figures(population.size[units], 6),
        **({"Times drawn": columns["hits"]} if selection.repeats else {}),
        f"Chance πk ({columns['pi_method'][0]})": figures(columns["pi"]),
        "Weight": figures(columns["weight"]),
    }
    notes = [
        "A unit's chance is that of being in the sample, and its weight is the number of units that it stands for."
    ]
    if selection.repeats:
        notes.append(
            "Here a unit can be drawn more than once. So its weight is the times that it was drawn, over the times that it would be on average."
        )
    if sample.reserves is not None:
        notes.append("Some of these are reserves. design.cluster_list(sample) says which.")
    table = display.table(list(shown), zip(*shown.values(), strict=True))
    more = cut_short(MOST_ROWS, distinct, "different units", "design.table(sample)")
    return display.card(heading, table, more, display.sentences(notes))
