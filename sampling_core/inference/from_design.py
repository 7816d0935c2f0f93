"""A design's sample as weighted rows, with the design's own estimator and variance estimator."""

from collections.abc import Iterator

import numpy as np

from ..diagnostics.warnings import warnings_for
from ..laws.base import Batch
from ..numerics.arrays import Bools, Floats, Ints, scattered
from ..schemes.pairing import Pairing
from . import nonresponse
from .estimate import Total, WeightedRows


class DesignRows(WeightedRows):
    def __init__(
        self,
        pair: Pairing,
        batch: Batch,
        units: Ints,
        auxiliaries: Floats | None,
        rng: np.random.Generator,
    ) -> None:
        """`units` are the sample's distinct ones. The warnings are for the y of `pair`, if it has one."""
        selection = pair.selection
        self._pair, self._selection, self._batch = pair, selection, batch
        self._units, self._auxiliaries, self._rng = units, auxiliaries, rng
        self.estimator, self.variance_estimator = pair.estimator, pair.variance
        strata = selection.strata
        self.stratum = strata.number_of[units] if strata else np.zeros(len(units), dtype=np.intp)
        self.strata = strata.names if strata else ["the sample"]
        self.certain = np.isin(units, selection.certain)
        self.population_size, self.census = len(selection.population), not selection.n

    def total(self, y: Floats) -> Total:
        selection = self._selection
        if not (selection.knows_y and np.array_equal(y, selection.population_y[self._units])):
            selection = selection.with_y(scattered(y, self._units, len(selection.population)))
            selection.require_squarable()
        found = self._pair._replace(selection=selection).apply(self._batch, self._rng.random(1))
        numbers = float(found.totals[0]), float(found.variances[0]), int(found.freedom[0])
        return Total(*numbers, *selection.itemised(found.terms))

    def filled(self, y: Floats, classes: Ints) -> nonresponse.Filled:
        selection, estimator = self._selection, self.estimator
        size, ones, x = selection.population.size[self._units], np.ones(len(y)), None
        if estimator.fits_a_line:
            x = np.column_stack(
                [ones, size if self._auxiliaries is None else self._auxiliaries[self._units]]
            )
        elif estimator.fitted or estimator.unweighted:
            x = size[:, None]
        by_size = selection.aims_at_target and not selection.clusters and size.all()
        weights = selection.unit_weights(self._batch)[self._units]
        return nonresponse.filled(y, weights, classes, size if by_size else ones, x)

    def lacking(self, rows: Ints) -> str:
        return f"There is no answer for {self._selection.population.name(*self._units[rows])}."

    def warnings(self, seen: Bools) -> Iterator[str]:
        if len(giants := np.sort(self._units[self.certain & ~seen])) and not self.census:
            yield (
                f"No answer came from {self._selection.population.name(*giants)}, taken for certain, and other units "
                "stand in poorly for such a one: try again to get it."
            )
        yield from warnings_for(self._pair)

    def others_could_differ(self) -> bool:
        return not self._selection.knows_y or bool(np.ptp(self._selection.y))
