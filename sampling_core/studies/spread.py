"""A spread sample beside a simple random one of the same size."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..designs.design import Design
from ..numerics.arrays import Floats, Ints
from ..numerics.space import in_range, unevenness
from ..populations.groups import variables_in


class Contrast(NamedTuple):
    points: Floats
    samples: dict[str, tuple[Ints, float]]
    """Each one's units, and their unevenness."""


def map_of(design: Design) -> Floats | None:
    """The two coordinates that a design spreads its sample over, if it does."""
    for option in design.procedure.options:
        if option.kind == "places" and not design.clusters:
            points = variables_in(
                design.population, design.spec.options.get(option.key), option.key, places=True
            ).values
            return points if points.shape[1] == 2 else None
    return None


def contrast(design: Design, points: Floats, units: Ints) -> Contrast:
    """The other sample is seeded by this one."""
    N, n, scaled = len(points), len(units), in_range(points)
    plain = np.random.default_rng(units).choice(N, n, replace=False)
    return Contrast(
        points,
        {
            "This sample": (units, unevenness(scaled, design.target, units)),
            "A simple random sample": (plain, unevenness(scaled, np.full(N, n / N), plain)),
        },
    )


def loneliest_and_most_crowded(points: Floats) -> tuple[int, int]:
    """By the distance to the fifth neighbour."""
    reach = np.reshape(KDTree(points).query(points, 6)[0], (len(points), -1))[:, -1]
    return int(reach.argmax()), int(reach.argmin())
