"""The populations that come with the package."""

import csv
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from ...numerics.arrays import read_only
from ...numerics.checks import unknown
from ..population import Population
from .generated import BUENO_CASES, bueno_population
from .made_up import villages


class Example(NamedTuple):
    title: str
    n: int
    about: str
    make: Callable[[], Population]
    good_for: str = ""
    meanings: tuple[str, ...] = ()
    """Of a real population: what its units are, what its usual size is, and what its usual y is."""


@cache
def _table(name: str) -> dict[str, Any]:
    text = resources.files(__package__).joinpath(f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, map(_typed, zip(*rows, strict=True)), strict=True))


def _typed(cells: tuple[str, ...]) -> Any:
    for kind in (np.int64, float):
        with suppress(ValueError):
            return read_only(np.array(cells, dtype=kind))
    return cells


def _longleaf() -> Population:
    table = _table("longleaf")
    return Population("diameter", np.pi * (table["diameter"] / 200) ** 2, "tree", columns=table)


def _us_states() -> Population:
    table = _table("us_states")
    return Population(
        "population", table["population"] * table["income"] / 1000, "state", columns=table
    )


EXAMPLES = {
    "mu284": Example(
        "MU284 municipalities",
        40,
        "Sweden's 284 municipalities. Its usual size is the 1975 population (P75), and y the 1985 tax revenue "
        "(RMT85). From Särndal, Swensson and Wretman (1992), Model Assisted Survey Sampling, "
        "Appendix B, through StatLib.",
        lambda: Population("P75", "RMT85", "LABEL", columns=_table("mu284")),
        "Very uneven sizes, take-all units, and study variables that size does and does not help with.",
        ("Swedish municipalities", "1975 population", "1985 tax revenue"),
    ),
    "california-schools": Example(
        "California's schools",
        100,
        "6,157 schools in 742 districts. Its usual size is the enrolment, and y the pupils tested. From the "
        "California Department of Education's Academic Performance Index for 2000, through Thomas "
        "Lumley's R package survey, without the 37 schools that have no enrolment figure.",
        lambda: Population("enrolment", "tested", "school", columns=_table("california_schools")),
        "A frame of realistic size, with types, districts and counties to filter by.",
        ("Californian schools", "enrolment", "number of pupils tested"),
    ),
    "longleaf": Example(
        "Longleaf pines",
        40,
        "584 pines on a plot 200 m square in Georgia. Its usual size is the diameter in cm, and y the basal "
        "area in m², worked out from it. From Platt, Evans and Rathbun (1988), The American Naturalist "
        "131, 491–525, through the R package spatstat.data.",
        _longleaf,
        "Seeing a sample on a map.",
        ("pines", "diameter", "cross-section"),
    ),
    "us-states": Example(
        "The 50 US states",
        10,
        "Its usual size is the 1975 population in thousands, and y the total income in millions of dollars, "
        "worked out from the income per head in 1974. From the U.S. Bureau of the Census (1977), "
        "Statistical Abstract of the United States, through R.",
        _us_states,
        "Units that have names, and few enough to see them all.",
        ("US states", "population", "income"),
    ),
    "villages": Example(
        "240 villages",
        30,
        "A made-up list of villages in two districts. The size is the number of households, and there is no y.",
        villages,
        "Planning a survey of households, when only the villages are listed.",
    ),
    "book-4": Example(
        "The book's 4 units",
        2,
        "Sizes from Brewer and Hanif's Table 3.3. The y values are made up.",
        lambda: Population([1, 2, 3, 4], [3, 5, 10, 12]),
        "Working a procedure by hand, with two draws.",
    ),
    "book-9": Example(
        "The book's 9 units",
        3,
        "Sizes from Brewer and Hanif's Table 3.1. The y values are made up.",
        lambda: Population([2, 4, 4, 9, 9, 12, 15, 20, 25], [7, 10, 15, 24, 31, 33, 50, 55, 81]),
        "Exact answers to everything, with three draws.",
    ),
    "bueno-10": Example(
        "Bueno's 10 units",
        4,
        "At n = 4, these sizes give the πk of Bueno's Example 1. The y values are made up.",
        lambda: Population(
            [12, 13, 14, 15, 16, 16, 17, 18, 19, 20], [22, 29, 25, 33, 30, 36, 31, 40, 37, 45]
        ),
        "Nearly even sizes, which some procedures need.",
    ),
} | {
    f"bueno-study-{number}": Example(
        f"Bueno's study {number}: {case.kind}",
        100,
        "2,000 units generated as in Table 2 of Bueno (2014), with our own random numbers.",
        partial(bueno_population, number),
        "Thirteen ways in which y can follow size, or not.",
    )
    for number, case in BUENO_CASES.items()
}


def example(key: str) -> Population:
    """A built-in population: "mu284", "california-schools", "longleaf", "us-states", "villages",
    "book-4", "book-9", "bueno-10", or "bueno-study-1" to "-13"."""
    if not isinstance(key, str) or key.lower() not in EXAMPLES:
        raise unknown("example", key, EXAMPLES)
    return EXAMPLES[key.lower()].make()
