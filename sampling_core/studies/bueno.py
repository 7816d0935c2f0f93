"""The conditions on q-sampling, and the simulation study in Bueno's thesis."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..designs.constructors import design
from ..designs.design import Design
from ..diagnostics.accuracy import Effort, accuracy, design_effect
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..frame import proportional_target
from ..numerics.arrays import Floats, quotient
from ..numerics.measure import Measure
from ..numerics.moments import Moments
from ..populations.population import Population
from ..simulation.run import Run

SAMPLE_SIZES = tuple(k * k for k in range(1, 21))
STRATEGIES = {
    "q-sampling, q-estimator": ("q-sampling", "ratio/bueno"),
    "q-sampling, π-estimator": ("q-sampling", "horvitz-thompson/hajek"),
    "Pareto": ("pareto", "nominal/hajek"),
    "Systematic": ("systematic", ""),
    "Simple random": ("srs", "horvitz-thompson/hajek"),
}
"""A procedure and a pairing. The thesis gives systematic sampling no variance estimator."""
_APPROXIMATIONS = {"q-sampling, q-estimator": "bueno-ratio", "q-sampling, π-estimator": "bueno-pi"}


def q_for(size: Floats, n: int, stretch: float | None = None) -> Floats:
    """Equal q at a stretch of 0, and proportional q at 1. None gives the πps setting, (27)."""
    N = len(size)
    if stretch is None:
        return ((N - 1) * proportional_target(size, n) - (n - 1)) / (N - n)
    return np.asarray(1 / N + stretch * (size / size.sum() - 1 / N))


def margin_23(q: Floats, n: int) -> float:
    """The sum of the n smallest q, which has to be positive."""
    return math.fsum(np.sort(q)[:n])


def stretch_limit(size: Floats, n: int) -> float:
    """The stretch at which the margin in (23) runs out, or 10 if the sizes are so even that it lasts longer."""
    start, fall = n / len(size), n / len(size) - margin_23(q_for(size, n, 1), n)
    return start / max(fall, start / 10)


def margin_28(size: Floats, n: int) -> float:
    """By how much the n smallest targets exceed n(n − 1)/(N − 1). The πps setting needs it positive."""
    return math.fsum(np.sort(proportional_target(size, n))[:n]) - n * (n - 1) / (len(size) - 1)


class Outcome(NamedTuple):
    variance_increase: Measure
    """The variance over that of simple random sampling."""
    coverage: Measure
    approximate_over_simulated: Measure = Measure()
    estimated_over_approximate: Measure = Measure()
    warnings: tuple[str, ...] = ()


def study_at(population: Population, n: int, reps: int, seed: int) -> dict[str, Outcome]:
    """One row of each of the thesis's tables."""
    outcomes = {}
    for key in dict.fromkeys(key for key, _ in STRATEGIES.values()):
        plan = design(key, population, n)
        mine = {name: pair for name, (own, pair) in STRATEGIES.items() if own == key}
        if not any(mine.values()):
            outcomes["Systematic"] = _systematic(plan, reps, seed)
            continue
        run = Run(plan, seed, mine.values(), pairs=False, sides=False)
        run.advance(reps)
        result = run.result()
        for name, pair in mine.items():
            tally = result.tallies[pair]
            variance, share = result.variance(pair), tally.covered / reps
            coverage = Measure(share, math.sqrt(share * (1 - share) / reps)) if n > 1 else Measure()
            outcomes[name] = Outcome(
                design_effect(plan.selection, variance), coverage, warnings=result.warnings(pair)
            )
            if name in _APPROXIMATIONS and plan.selection.frame.N > 2:
                approximate = plan.approximate_variance(_APPROXIMATIONS[name])
                estimated = Measure(*tally.variances.mean()).over(approximate)
                outcomes[name] = outcomes[name]._replace(
                    approximate_over_simulated=variance.under(approximate),
                    estimated_over_approximate=estimated,
                )
    return outcomes


def _systematic(plan: Design, reps: int, seed: int) -> Outcome:
    """Its intervals (47) use the simulated variance."""
    y = plan.selection.population_y
    totals = quotient(y, plan.target, 0)[plan.draw_many(reps, seed).table].sum(axis=1)
    variance = Measure(*Moments.of(totals).sd()).squared()
    covered = np.abs(totals - y.sum()) <= ndtri(0.975) * math.sqrt(variance.value)
    exact = accuracy(plan.selection, ESTIMATORS[HT], Effort.EXACT).variance
    return Outcome(design_effect(plan.selection, exact), Measure.mean_of(covered.astype(float)))


def largest_difference(one: Design, other: Design) -> float:
    """Between two designs' probabilities of any one sample."""
    a, b = one.sample_space(), other.sample_space()
    return max(abs(a.get(sample, 0) - b.get(sample, 0)) for sample in a.keys() | b.keys())
