"""A design's estimate from y that is known for the sample alone, and perhaps not for all of it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..estimators import nonresponse
from ..estimators.estimate import Estimate, estimate_from
from ..estimators.pairing import Pairing, require_squarable
from ..estimators.selection import Selection
from ..estimators.stages import TwoStages
from ..estimators.totals import RATIO, REGRESSION, WEIGHTED_RATIO
from ..laws.base import Batch
from ..numerics.arrays import Floats
from ..populations.groups import Groups
from .answers import Answers
from .weights import weights_of


class Fieldwork(NamedTuple):
    pair: Pairing
    """On a selection without y, since the frame's own y may be another variable."""
    batch: Batch
    answers: Answers
    strata: Groups | None
    auxiliaries: Floats | None
    rng: np.random.Generator

    def estimate(self, *, reweight: bool) -> Estimate:
        answers, population = self.answers, self.pair.selection.population
        if not len(answers.missing):
            found = self._of(answers.y)
        elif reweight:
            found = self._reweighted()
        else:
            cause = f"There is no answer for {population.name(*answers.missing)}."
            raise nonresponse.refusal(" ".join([*answers.notes, cause]))
        return replace(found, warnings=(*answers.notes, *found.warnings))

    def _of(self, y: Floats) -> Estimate:
        judged, everyone = self.pair.selection, np.zeros(len(self.pair.selection.population))
        everyone[self.answers.units] = y
        require_squarable(selection := judged.with_y(everyone))
        return estimate_from(self.pair._replace(selection=selection), self.batch, self.rng, judged)

    def _reweighted(self) -> Estimate:
        selection, (units, y, _) = self.pair.selection, self.answers
        strata, answered = self.strata, ~np.isnan(y)
        classes = nonresponse.classes_of(
            strata.number_of[units] if strata else np.zeros(len(units), dtype=np.intp),
            answered,
            strata.names if strata else ["the sample"],
        )
        size, ones = selection.population.size[units], np.ones(len(units))
        x = {
            REGRESSION: np.column_stack(
                [ones, size if self.auxiliaries is None else self.auxiliaries[units]]
            ),
            RATIO: size[:, None],
            WEIGHTED_RATIO: size[:, None],
        }.get(self.pair.estimator.key)
        measure = size if _selects_by_size(selection) and size.all() else ones
        filled = nonresponse.filled(
            y, weights_of(selection, self.batch)[units], classes.number_of, measure, x
        )
        found, notes = self._of(filled.for_total), classes.notes
        variance = self._of(filled.for_variance).variance + filled.response_variance
        freedom = int(answered.sum() - classes.number_of.max() - 1)
        if len(giants := np.intersect1d(self.answers.missing, selection.certain)) and selection.n:
            notes.append(
                f"No answer came from {selection.population.name(*giants)}, taken for certain, and other units "
                "stand in poorly for such a one: try again to get it."
            )
        return replace(
            found,
            variance=variance,
            degrees_of_freedom=min(found.degrees_of_freedom, freedom) if selection.n else freedom,
            warnings=(*notes, *found.warnings),
        )


def _selects_by_size(selection: Selection) -> bool:
    return selection.aims_at_target and not isinstance(selection, TwoStages)
