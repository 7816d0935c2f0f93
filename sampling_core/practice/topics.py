"""What can be practised besides a procedure."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics import streams
from . import surveys
from .by_hand import estimating, planning
from .exercise import Exercise
from .leaks import keeps_its_answers

Maker = Callable[[np.random.Generator], Exercise]


class Topic(NamedTuple):
    title: str
    make: Maker


TOPICS = {
    "weights": Topic("Chances and weights", estimating.total_by_size),
    "standard-error": Topic("Standard errors and intervals", estimating.standard_error),
    "sample-size": Topic("Sample size", planning.sample_size),
    "ratio": Topic("Ratio and regression estimates", estimating.ratio_and_regression),
    "stratified": Topic("Stratified estimates", estimating.stratified),
    "allocation": Topic("Strata and allocation", surveys.allocation),
    "hits": Topic("Repeated hits", surveys.repeated_hits),
    "stages": Topic("Two-stage weights", surveys.two_stages),
}


def without_leaks(make: Maker, rng: np.random.Generator) -> Exercise:
    """Now and then an answer happens to equal a printed number. Then the numbers are drawn again."""
    while not keeps_its_answers(found := make(rng)):
        pass
    return found


def exercise(topic: str, seed: int) -> Exercise:
    return without_leaks(TOPICS[topic].make, streams.seeded([seed, 4]))
