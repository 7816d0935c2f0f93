"""Strategies side by side on one population."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..designs.design import Design
from ..diagnostics.accuracy import design_effect
from ..numerics.measure import Measure
from ..numerics.moments import Moments
from ..numerics.pairs import largest_gap
from ..populations.population import Population
from ..procedure import Procedure
from ..schemes.base import Scheme
from ..simulation.result import Simulation
from ..simulation.run import Run
from .remedies import caveats_of
from .strategies import Strategy

_REPS = ((5_000, 4_000), (50_000, 1_000), (math.inf, 500))
_SYG = "horvitz-thompson/sen-yates-grundy"


class Assessed(NamedTuple):
    procedure: Procedure
    estimator: str
    variance_estimator: str
    gap: Measure
    """The largest distance of a πk from its target."""
    variance: Measure
    squared_error: Measure
    design_effect: Measure
    bias: Measure
    coverage: Measure
    zero_pairs: int | None
    syg_negative: str
    syg_instability: Measure
    entropy: Measure
    size_sd: Measure
    caveats: tuple[str, ...]


def reps_for(population: Population) -> int:
    """Fewer samples on a larger frame, where each takes longer to draw."""
    return next(reps for most, reps in _REPS if len(population) <= most)


def assess(population: Population, n: int, strategy: str, reps: int, seed: int) -> Assessed:
    """Precision is worked out. The `reps` samples are for coverage and the variance estimates."""
    made = Strategy.named(strategy).on(population, n)
    _ = made.selection.y  # a population without y is refused, with the reason
    plan, pair, selection = made.design, made.pairing(), made.design.selection
    has_syg = selection.distinct_and_fixed and selection.n > 1 and selection.has_joint
    keys = dict.fromkeys([pair.key, _SYG] if has_syg else [pair.key])
    run = Run(plan, seed, keys, pairs=False, sides=False)
    run.advance(reps)
    result, precision = run.result(), made.accuracy(seed=seed)
    negative = "unknown" if selection.distinct_and_fixed else "does not apply"
    instability = Measure()
    if has_syg:
        negative, instability = _syg(plan, result)
    return Assessed(
        procedure=plan.procedure,
        estimator=pair.estimator.name,
        variance_estimator=pair.variance.name,
        gap=_gap(plan, result),
        variance=precision.variance,
        squared_error=precision.squared_error,
        design_effect=design_effect(selection, precision.variance),
        bias=precision.bias,
        coverage=result.coverage(pair.key),
        zero_pairs=selection.zero_pairs() if selection.n else None,
        syg_negative=negative,
        syg_instability=instability,
        entropy=selection.entropy(np.random.default_rng(seed)),
        size_sd=_size_sd(selection, result),
        caveats=caveats_of(made, precision.squared_error),
    )


def _gap(plan: Design, result: Simulation) -> Measure:
    exact = plan.selection.has_pi
    pi = plan.inclusion().values if exact else result.frequencies
    unit, gap = largest_gap(pi, plan.target)
    error = None if exact else math.sqrt(pi[unit] * (1 - pi[unit]) / result.reps)
    return Measure(abs(gap) if abs(gap) > 1e-10 else 0.0, error)


def _syg(plan: Design, result: Simulation) -> tuple[str, Measure]:
    truth, tally = result.experiment.truths[_SYG], result.tallies[_SYG]
    apart = ~np.eye(plan.selection.N, dtype=bool)
    if not (plan.selection.pair_weights[:-1, :-1][apart] < -1e-12).any():
        verdict = "never"
    elif tally.negative or truth.negative > 0:
        verdict = "yes"
    else:
        verdict = "not for this y" if truth.negative == 0 else "not ruled out"
    error = result.experiment.influences[_SYG].error_of_simulated_variance(result.reps)
    if math.isnan(truth.variance_sd) and error > thresholds.TRUSTED_ERROR:
        return verdict, Measure()  # the units that decide it were hardly drawn
    mean = truth.variance_mean if math.isfinite(truth.variance_mean) else tally.variances.mean()[0]
    return verdict, Measure.best(truth.variance_sd, *tally.variances.sd()).over(abs(mean))


def _size_sd(selection: Scheme, result: Simulation) -> Measure:
    """The standard deviation of the number of distinct units."""
    if selection.distinct_and_fixed:
        return Measure(0.0)
    if selection.has_joint:
        return Measure(max(float(selection.joint.sum() - selection.pi.sum() ** 2), 0)).root()
    sizes = np.repeat(np.array(list(result.sizes), dtype=float), list(result.sizes.values()))
    return Measure(*Moments.of(sizes).sd())


def ranks(assessed: Mapping[str, Assessed]) -> dict[str, int]:
    """By mean squared error, sharing a rank within 1%. A simulated one counts at the top of its range."""
    errors = {
        strategy: row.squared_error.at_most if math.isfinite(row.squared_error.value) else math.inf
        for strategy, row in assessed.items()
    }
    found: dict[str, int] = {}
    rank, leader = 0, -math.inf
    for place, strategy in enumerate(sorted(errors, key=errors.__getitem__), 1):
        if errors[strategy] > thresholds.SAME_RANK * leader:
            rank, leader = place, errors[strategy]
        found[strategy] = rank
    return found
