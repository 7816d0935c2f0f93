"""What is simulated: a design, its estimators, and a seed from which each batch has its own stream."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..designs.design import Design
from ..errors import BadInput
from ..estimators.intervals import check_level
from ..estimators.linearisation import Influence
from ..laws.base import Batch
from ..numerics.arrays import Floats
from ..numerics.lazy import cached_property
from ..schemes.pairing import Estimates, Outcomes, Pairing, pairing
from .sides import SideTally
from .tally import EstimatorTally, Tally
from .truth import Truth, truth_of

_BATCH = 2_000
_BATCH_CELLS = 2_000_000
_BATCH_WORK = 50_000_000
_BINS = 41


class DrawnBatch(NamedTuple):
    number: int
    batch: Batch
    outcomes: list[Outcomes]
    estimates: list[Estimates]
    """Empty unless the experiment counts sides."""


class Experiment:
    def __init__(
        self,
        design: Design,
        estimators: Iterable[str] | None,
        entropy: int,
        level: float,
        gamma: float,
        pairs: bool,
        sides: bool,
    ) -> None:
        self.design = design
        self.entropy = entropy
        self.level = level
        self.gamma = gamma
        self.pairs = pairs
        self.sides = sides
        check_level(level)
        self.pairings = _pairings(design, estimators, gamma)
        selection = design.selection
        affordable = min(
            _BATCH_CELLS // max(selection.n, 1), _BATCH_WORK // max(selection.draw_cost, 1)
        )
        self.batch_size = int(np.clip(affordable, 1, _BATCH))

    def __reduce__(self) -> tuple[Any, ...]:
        settings = self.entropy, self.level, self.gamma, self.pairs, self.sides
        return Experiment, (self.design, list(self.pairings), *settings)

    def draw(self, number: int) -> DrawnBatch:
        """A batch is always drawn whole, so its first samples do not depend on how many are wanted."""
        rng = np.random.default_rng(np.random.SeedSequence(self.entropy, spawn_key=(number,)))
        batch = self.design.selection.draw(self.batch_size, rng)
        coins = rng.random(self.batch_size)
        drawn = DrawnBatch(number, batch, [], [])
        for pair in self.pairings.values():
            found = pair.apply(batch, coins)
            drawn.outcomes.append(found.outcomes(self.level))
            if self.sides:
                drawn.estimates.append(found.rows(slice(None)))  # keeps less of the terms
        return drawn

    def tally(self, drawn: DrawnBatch, count: int) -> Tally:
        """The tally of the first `count` samples of a batch."""
        selection, before = self.design.selection, drawn.number * self.batch_size
        wanted = (Outcomes(*(part[:count] for part in outcomes)) for outcomes in drawn.outcomes)
        estimators = tuple(
            EstimatorTally.of(outcomes, selection.true_total, edges, before)
            for outcomes, edges in zip(wanted, self.edges, strict=True)
        )
        sides = tuple(
            SideTally.of(pair, found.rows(slice(count)), self.level)
            for pair, found in zip(self.pairings.values(), drawn.estimates, strict=self.sides)
        )
        return Tally.of(selection, drawn.batch.units[:count], estimators, sides, pairs=self.pairs)

    @cached_property
    def first(self) -> DrawnBatch:
        return self.draw(0)

    @cached_property
    def edges(self) -> list[Floats]:
        """Histogram edges for each estimator, fixed by the first batch."""
        return [_edges(outcomes.totals) for outcomes in self.first.outcomes]

    @cached_property
    def influences(self) -> dict[str, Influence]:
        pairs = self.pairings.items() if self.design.selection.n else ()
        return {key: pair.selection.influence(pair.estimator) for key, pair in pairs}

    @cached_property
    def truths(self) -> dict[str, Truth]:
        return {
            key: truth_of(pair, self.level, sides=self.sides) for key, pair in self.pairings.items()
        }


def _pairings(design: Design, estimators: Iterable[str] | None, gamma: float) -> dict[str, Pairing]:
    if estimators is None:
        if design.population.y is None:
            return {}
        default = pairing(design.selection, gamma=gamma)
        return {default.estimator.key: default}
    if not isinstance(estimators, Iterable):
        raise BadInput("Give estimators as a list of keys, such as ['horvitz-thompson'].")
    keys = [estimators] if isinstance(estimators, str) else list(estimators)
    if keys:
        _ = design.selection.y  # a population without y is refused, with the reason
    return {key: pairing(design.selection, key, gamma=gamma) for key in keys}


def _edges(totals: Floats) -> Floats:
    defined = totals[np.isfinite(totals)]
    low, high = np.quantile(defined, [0.002, 0.998]) if len(defined) else (0.0, 0.0)
    margin = max(0.2 * (high - low), 1e-13 * abs(high)) or 1.0
    return np.linspace(low - margin, high + margin, _BINS + 1)
