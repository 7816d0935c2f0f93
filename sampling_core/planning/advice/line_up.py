"""The classroom's contest: some strategies, each in a sentence, ranked by their true error, and what the winner owes its place to."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...designs.specification import DesignSpec
from ...errors import BadInput, SamplingError
from ...estimators.totals.catalogue import ESTIMATORS, HT, RATIO
from ...numerics.measure import Measure
from ...numerics.notation import counted, listing, num, percent
from ...populations.population import Population
from ..strategies import BASELINE, SAMPFORD, SRS, AppliedStrategy, Strategy
from .search import advise

_CONTESTANTS = (
    "srs",
    "srs:ratio",
    "systematic",
    "rao-sampford",
    "poisson",
    "q-sampling",
    "multinomial",
)
_CLEARLY = 1.1
"""An error must be so many times another, for the difference to be worth a sentence."""
_NO_ERROR = 1e-7


class Contestant(NamedTuple):
    applied: AppliedStrategy
    error: Measure
    """The root mean squared error over the total."""

    @property
    def description(self) -> str:
        design, procedure = self.applied.design, self.applied.design.procedure
        if procedure.ignores_size:
            how = "equal chances"
        elif not procedure.without_replacement:
            how = "chances by size, and a unit may be drawn twice"
        elif not procedure.fixed_size:
            how = "chances by size, each unit on its own, so the sample's size varies"
        elif procedure.follows_list:
            how = "chances by size, at even steps down the list in its given order"
        elif procedure.aims(self._options):
            how = "chances by size, and no unit twice"
        else:
            how = "chances that lie between equal ones and those by size"
        if design.strata:
            column = design.spec.strata
            by = f", by the column {column}" if isinstance(column, str) else ", by size"
            how = f"a separate sample in each of {counted(len(design.strata.labels), 'group')} (strata{by}), with {how}"
        if self.applied.estimator.has_model or self.applied.estimator.fraction is not None:
            how += "; the known sizes then correct the estimate"
        return f"{how[0].upper()}{how[1:]}."

    @property
    def _options(self) -> dict[str, object]:
        spec = self.applied.strategy.spec
        return {one.key: one.default for one in spec.entry.options} | dict(spec.options)


def contest(population: Population, n: int) -> dict[str, Contestant]:
    """By name, the least error first."""
    if population.y is None or not (total := abs(float(population.y.sum()))):
        raise BadInput("A contest needs a population with a y whose total is not zero.")
    found = advise(population, n).candidates
    stratified = [key for key, one in found.items() if one.strategy.spec.is_stratified][:1]
    entries = (found[key] for key in (*_CONTESTANTS, *stratified) if key in found)
    line_up = {
        _in_full(one.strategy): Contestant(
            one.strategy.on(population, n), one.forecast.given[0].root().over(total)
        )
        for one in entries
    }
    return dict(sorted(line_up.items(), key=lambda entry: entry[1].error.value))


def _in_full(strategy: Strategy) -> str:
    """A procedure's name alone would hide that its estimator also uses the sizes."""
    is_ratio = ESTIMATORS[strategy.spec.entry.estimator].fraction is not None
    return f"{strategy.name} with ratio" if is_ratio and not strategy.estimator else strategy.name


def _written(error: Measure) -> str:
    return percent(error.value) + ("" if error.method == "exact" else f" ({error.method})")


def why_it_won(line_up: dict[str, Contestant]) -> Iterator[str]:
    """Each of the winner's parts is taken away in turn. Only those whose loss raises the error get the credit."""
    (name, winner), *others = line_up.items()
    design, least = winner.applied.design, max(winner.error.value, _NO_ERROR)
    close = [other for other, one in others if one.error.value < _CLEARLY * least]
    if others and len(close) == len(others):
        yield "There is next to nothing between them here."
        return
    yield f"{name} wins, with a typical error of {_written(winner.error) if least > _NO_ERROR else 'nothing at all'}."
    if close:
        yield f"{listing(close, 3)} {'is' if len(close) == 1 else 'are'} about as good."
    if winner.applied.strategy == BASELINE:
        yield "It ignores the sizes, and here the strategies that use them gain nothing by it."
        return
    total, credited = abs(design.selection.true_total), False
    for reason, without, strategy in _parts(winner.applied):
        try:
            error = (
                strategy.on(design.population, design.n).accuracy().squared_error.root().over(total)
            )
        except SamplingError:
            continue
        if error.value > _CLEARLY * least:
            yield f"{reason}: {without}, the error would be {_written(error)}."
            credited = True
    if design.procedure.follows_list:
        yield "The contest does not count its drawback: such a sample cannot measure its own error well, because many pairs of units can never be drawn together."
    if not credited:
        yield "Taking away any one of its parts would hardly change its error, so its lead has no single cause."


def _parts(applied: AppliedStrategy) -> Iterator[tuple[str, str, Strategy]]:
    """What a part does, what takes its place, and the strategy that is then left."""
    strategy, population = applied.strategy, applied.design.population
    spec, y = strategy.spec, applied.selection.population_y
    if not spec.entry.ignores_size:
        top = np.argsort(population.size)[-max(1, len(population) // 10) :]
        largest = "unit holds" if len(top) == 1 else f"{len(top):,} units hold"
        share = f", and the largest {largest} {percent(y[top].sum() / y.sum())} of all y"
        yield (
            f"It favours large units{share if (y >= 0).all() else ''}",
            "with simple random sampling in its place",
            Strategy(replace(spec, procedure=SRS, options={}), _kept_estimator(applied)),
        )
    if spec.is_stratified:
        yield (
            "Every group is sure of its share of the sample",
            "without the groups",
            Strategy(DesignSpec(spec.procedure, options=spec.options), strategy.estimator),
        )
    if spec.entry.follows_list and not spec.entry.ignores_size:
        yield (
            "Units near each other in this list are alike, and its even steps spread the sample over them",
            "with the same chances but no even steps",
            Strategy(replace(spec, procedure=SAMPFORD, options={}), strategy.estimator),
        )
    if _kept_estimator(applied) and np.ptp(y) and np.ptp(population.size):
        follows = num(float(np.corrcoef(population.size, y)[0, 1]), 2)
        yield (
            f"It corrects the estimate by the known sizes, whose correlation with y is {follows}",
            "without that correction",
            Strategy(spec, HT),
        )


def _kept_estimator(applied: AppliedStrategy) -> str | None:
    """One that uses the sizes in the same way, and that goes with equal chances."""
    if applied.estimator.fits_a_line:
        return applied.estimator.key
    return RATIO if applied.estimator.fraction is not None else None
