"""The populations that come with the package."""

import csv
from collections.abc import Callable
from functools import cache, partial
from importlib import resources
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.checks import unknown
from ..population import Population
from .generated import BUENO_CASES, bueno_population


class Example(NamedTuple):
    title: str
    n: int
    about: str
    make: Callable[[], Population]


@cache
def mu284_columns() -> dict[str, Floats]:
    text = resources.files(__package__).joinpath("mu284.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


EXAMPLES = {
    "book-4": Example(
        "The book's 4 units",
        2,
        "Sizes from Brewer and Hanif's Table 3.3. The y values are made up.",
        lambda: Population([1, 2, 3, 4], [3, 5, 10, 12]),
    ),
    "book-9": Example(
        "The book's 9 units",
        3,
        "Sizes from Brewer and Hanif's Table 3.1. The y values are made up.",
        lambda: Population([2, 4, 4, 9, 9, 12, 15, 20, 25], [7, 10, 15, 24, 31, 33, 50, 55, 81]),
    ),
    "bueno-10": Example(
        "Bueno's 10 units",
        4,
        "At n = 4, these sizes give the πk of Bueno's Example 1. The y values are made up.",
        lambda: Population(
            [12, 13, 14, 15, 16, 16, 17, 18, 19, 20], [22, 29, 25, 33, 30, 36, 31, 40, 37, 45]
        ),
    ),
    "mu284": Example(
        "MU284 municipalities",
        40,
        "Sweden's 284 municipalities. Size is the 1975 population (P75), and y the 1985 tax revenue "
        "(RMT85). From Särndal, Swensson and Wretman (1992), Model Assisted Survey Sampling, "
        "Appendix B, through StatLib.",
        lambda: Population(mu284_columns()["P75"], mu284_columns()["RMT85"]),
    ),
} | {
    f"bueno-study-{number}": Example(
        f"Bueno's study {number}: {case.kind}",
        100,
        "2,000 units generated as in Table 2 of Bueno (2014), with our own random numbers.",
        partial(bueno_population, number),
    )
    for number, case in BUENO_CASES.items()
}


def example(key: str) -> Population:
    """A built-in population: "book-4", "book-9", "bueno-10", "mu284", or "bueno-study-1" to "-13"."""
    if not isinstance(key, str) or key.lower() not in EXAMPLES:
        raise unknown("example", key, EXAMPLES)
    return EXAMPLES[key.lower()].make()
