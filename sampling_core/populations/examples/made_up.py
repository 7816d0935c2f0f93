"""A list of villages, and two years of a register of firms. Both are made up."""

from itertools import product

import numpy as np

from ...numerics import streams
from ..population import Population

_FIRST = "Ash Birch Cedar Elm Fern Hazel Holly Ivy Lime Maple Oak Pine Reed Rose Thorn".split()  # noqa: SIM905
_SECOND = [
    "bank",
    "bridge",
    "brook",
    "dale",
    "field",
    "ford",
    "gate",
    "grove",
    "hill",
    "holm",
    "lake",
    "mead",
    "mill",
    "ridge",
    "well",
    "wood",
]
_FIRMS = 1_200
_BIRTHS = 60
_DEATH_RATE = 0.04


def villages() -> Population:
    rng = streams.seeded(9)
    names = ["".join(pair) for pair in product(_FIRST, _SECOND)]
    order = streams.some_of(rng, np.arange(len(names)), len(names))
    households = np.ceil(110 * streams.lognormal(rng, 0.75, len(names))).astype(np.int64)
    columns = {
        "village": [names[k] for k in order],
        "district": ["North"] * 140 + ["South"] * 100,
        "households": households,
    }
    return Population("households", labels="village", columns=columns)


def firms_in_two_years() -> tuple[Population, Population]:
    rng, count = streams.seeded(10), _FIRMS + _BIRTHS
    staff = 12 * streams.lognormal(rng, 1.0, count)
    staff[_FIRMS:] /= 2  # new firms are smaller
    industry = np.array(["Building", "Industry", "Services"])[rng.integers(3, size=count)]
    later = np.where(rng.random(count) < 0.02, np.roll(industry, 1), industry)
    years = (
        (np.arange(count) < _FIRMS, staff, industry),
        (
            (rng.random(count) >= _DEATH_RATE) | (np.arange(count) >= _FIRMS),
            staff * streams.lognormal(rng, 0.12, count),
            later,
        ),
    )
    last, this = (
        Population(
            "staff",
            labels="firm",
            columns={
                "firm": [f"F{k + 1:04}" for k in np.flatnonzero(alive)],
                "industry": kind[alive].tolist(),
                "staff": np.ceil(size[alive]).astype(np.int64),
            },
        )
        for alive, size, kind in years
    )
    return last, this
