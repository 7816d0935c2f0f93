"""Households that say yes with a known correlation, for a picture and for a dry run.

Each village has its own chance of yes, from the beta distribution with that mean and correlation.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import betaln, gammaln

from ...inference.households.visits import NUMBER, Visits
from ...numerics import streams
from ...numerics.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

ANSWER = "answer"


def _shapes(proportion: float, icc: float) -> tuple[float, float]:
    weight = 1 / float(np.clip(icc, 1e-6, 1 - 1e-3)) - 1
    return proportion * weight, (1 - proportion) * weight


def typical_counts(proportion: float, icc: float, villages: int, households: int) -> Ints:
    """How many say yes in each village: evenly spaced quantiles, so that no luck is in the picture."""
    (a, b), yes = _shapes(proportion, icc), np.arange(households + 1)
    logs = betaln(yes + a, households - yes + b) - gammaln(yes + 1) - gammaln(households - yes + 1)
    ends = np.cumsum(np.exp(logs - logs.max()))
    return np.searchsorted(ends / ends[-1], (np.arange(villages) + 0.5) / villages)


def made_up_answers(
    visits: Visits, proportion: float, icc: float, response_rate: float, seed: int
) -> tuple["pd.DataFrame", float]:
    """A row for each household that answers in the main clusters, and the true proportion."""
    import pandas as pd

    rng, size = streams.seeded([seed, 3]), visits.population.size
    chances: Floats = rng.beta(*_shapes(proportion, icc), len(size))
    cluster = np.repeat(np.arange(len(visits)), visits.interviews * ~visits.is_reserve)
    is_first = np.diff(cluster, prepend=-1) > 0  # so that no cluster is lost
    cluster = cluster[is_first | (rng.random(len(cluster)) < response_rate)]
    yes = rng.random(len(cluster)) < chances[visits.units[cluster]]
    table = pd.DataFrame({NUMBER: cluster + 1, ANSWER: np.where(yes, "Yes", "No")})
    return table, float(chances @ size / size.sum())
