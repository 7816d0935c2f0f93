"""What moving the sample between strata, or between stages, does to the variance."""

from typing import NamedTuple

import numpy as np

from ..designs.allocation import apportioned
from ..designs.base import Design
from ..designs.stratified import Stratified
from ..estimators.accuracy import quick_formula, variance_parts
from ..estimators.choices import default_estimator
from ..estimators.pairing import require_squarable
from ..numerics.arrays import Floats, Ints


class Split(NamedTuple):
    """The variance of a design's own estimator, by stratum or by stage."""

    parts: dict[str, float]
    exact: bool

    @property
    def total(self) -> float:
        return sum(self.parts.values())


def split_of(design: Design) -> Split:
    selection = design.selection
    require_squarable(selection)
    found = (
        variance_parts(selection, default_estimator(selection), quick_formula)
        if selection.n
        else {}
    )
    return Split(
        {name: part.variance for name, part in found.items()},
        all(part.exact for part in found.values()),
    )


def _bounds(design: Stratified) -> tuple[Ints, Ints, Ints]:
    shares = np.array([part.n for part in design.parts])
    return shares, np.minimum(shares, 2), np.maximum(shares, design.groups.totals())


def possible_shares(design: Stratified, stratum: int) -> range:
    """What one stratum can get, if every stratum keeps two units and n stays as it is."""
    _, least, most = _bounds(design)
    others = np.arange(len(least)) != stratum
    low = max(least[stratum], design.n - most[others].sum())
    return range(low, min(most[stratum], design.n - least[others].sum()) + 1)


def with_share(design: Stratified, stratum: int, share: int) -> tuple[int, ...]:
    """The other strata give or take the difference, in proportion to what they had."""
    shares, least, most = _bounds(design)
    least[stratum] = most[stratum] = share
    return tuple(apportioned(shares.astype(float), design.n, least, most).tolist())


def weights_of(design: Design) -> tuple[Floats, Floats, float]:
    """The weights, the hits that each gets on average, and Kish's factor by which they raise the variance."""
    hits = design.expected_hits[design.expected_hits > 0]
    return 1 / hits, hits, float(hits.sum() * (1 / hits).sum() / len(hits) ** 2)
