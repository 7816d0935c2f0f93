"""Moving a sample between strata or stages: what is possible, and what it does to the weights."""

import numpy as np

from ..designs.allocation import apportioned
from ..designs.design import Design
from ..numerics.arrays import Floats, Ints


def _bounds(design: Design) -> tuple[Ints, Ints, Ints]:
    assert design.strata and design.allocation  # noqa: PT018
    shares = np.array(list(design.allocation.values()))
    return shares, np.minimum(shares, 2), np.maximum(shares, design.strata.totals())


def possible_shares(design: Design, stratum: int) -> range:
    """What one stratum can get, if every stratum keeps two units and n stays as it is."""
    _, least, most = _bounds(design)
    others = np.arange(len(least)) != stratum
    low = max(least[stratum], design.n - most[others].sum())
    return range(low, min(most[stratum], design.n - least[others].sum()) + 1)


def with_share(design: Design, stratum: int, share: int) -> tuple[int, ...]:
    """The other strata give or take the difference, in proportion to what they had."""
    shares, least, most = _bounds(design)
    least[stratum] = most[stratum] = share
    return tuple(apportioned(shares.astype(float), design.n, least, most).tolist())


def weights_of(design: Design) -> tuple[Floats, Floats, float]:
    """The weights, the hits that each gets on average, and Kish's factor by which they raise the variance."""
    hits = design.expected_hits[design.expected_hits > 0]
    return 1 / hits, hits, float(hits.sum() * (1 / hits).sum() / len(hits) ** 2)
