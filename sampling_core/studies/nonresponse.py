"""The same survey many times over, when some units are likelier to answer than others."""

from typing import NamedTuple

import numpy as np

from ..designs.design import Design
from ..inference.from_table import estimate
from ..numerics.arrays import Bools, Floats


class Repeats(NamedTuple):
    """Estimates of the mean of y, one for each survey."""

    values: Floats
    half_widths: Floats
    limit: float
    """Where they would settle in a very large sample."""

    def covering(self, truth: float) -> Bools:
        return np.asarray(np.abs(self.values - truth) <= self.half_widths)

    def missing(self, truth: float) -> int:
        return int(np.count_nonzero(~self.covering(truth)))


def surveys(design: Design, chances: Floats, reps: int, seed: int, *, by_stratum: bool) -> Repeats:
    """Each unit answers with its own chance. The answers stand in for their own stratum, or else for everyone."""
    assert design.strata is not None
    rng, y, found = np.random.default_rng(seed), design.selection.population_y, []
    classes = design.strata.number_of * by_stratum
    for units in design.draw_many(reps, rng):
        answers = np.where(rng.random(len(units)) < chances[units], y[units], np.nan)
        table = {"y": answers, "weight": 1 / design.target[units], "class": classes[units]}
        one = estimate(
            table, "y", "weight", strata="class", fpc=True, statistic="mean", missing="reweight"
        )
        found.append((one.value, one.interval()[1] - one.value))
    means = np.bincount(classes, chances * y) / np.bincount(classes, chances)
    values, half_widths = np.array(found).T
    return Repeats(values, half_widths, float(means[classes].mean()))
