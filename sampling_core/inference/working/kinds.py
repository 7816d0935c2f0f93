"""The kinds of step of an estimate. They hold plain numbers and names, and the app has one picture for each."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...estimators.variances.addends.base import PairMap
from ...numerics.arrays import Floats, Ints
from ...stepping.steps import Step

OUTLINE = (
    "Multiply each y by its weight, and add up",
    "Add up the terms of the variance",
    "Take the square root: the standard error",
    "Open it into an interval",
    "Compare with the truth",
)
ALL_SHOWN = 6
"""Up to this many terms of a sum each get a step. Of more, `FEW_SHOWN` do, and the rest are summed."""
FEW_SHOWN = 3


def shown_of(count: int) -> int:
    return count if count <= ALL_SHOWN else FEW_SHOWN


class Piece(NamedTuple):
    """What a unit, or several together, add to the total."""

    name: str
    y: float
    value: float
    certain: bool = False


class EstimateStep(Step):
    value: float
    """What the step adds, for a `Stretch` or a `VarianceTerm`. Otherwise the figure that it arrives at."""


class OnThePieces(EstimateStep):
    pieces: list[Piece]
    lit: range
    """Those that this step is about. Later ones are still to come."""


class Stretch(OnThePieces):
    """Some y are multiplied by their weights. The values of these steps add up to the total."""


class PiecesAdded(OnThePieces):
    """The pieces are added up; or, for a mean, their sum is divided by the number of units."""


class Dots(NamedTuple):
    """The first of the values that a variance formula compares."""

    labels: list[str]
    values: Floats
    noun: str
    symbol: str
    centre: float
    everyone: int


class OnTheVariance(EstimateStep):
    dots: Dots | None
    pair_map: PairMap | None
    lit: Ints
    """A row for each term of this step: two places in `dots`, or −1."""
    where: str
    terms: list[tuple[str, float]]
    """What all the steps of the variance add, each under a short name."""
    done: int
    """How many of those have been added, with this step."""


class VarianceIdea(OnTheVariance):
    """What the terms will measure."""


class VarianceTerm(OnTheVariance):
    """One term, or the sum of several. The values of these steps add up to the variance of the total."""


def variance_terms(steps: Iterable[EstimateStep]) -> list[VarianceTerm]:
    return [step for step in steps if isinstance(step, VarianceTerm)]


class ErrorBar(EstimateStep):
    """The estimate on a number line. What has not been reached yet is NaN."""

    estimate: float
    statistic: str
    error: float = np.nan
    limits: tuple[float, float] = (np.nan, np.nan)
    truth: float = np.nan
    reach: tuple[float, float]
    """The stretch of the line that this step and the later ones need."""
