"""Strategies side by side on one population. A strategy is a procedure with an estimator."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..design import Design, design
from ..errors import SamplingError, TooLarge
from ..estimators.pairing import pairing
from ..estimators.theory import exact_moments, hajek_variance, srs_variance
from ..frame import proportional_target
from ..laws.product import ProductLaw
from ..laws.sum_of_weights import SumLaw
from ..population import Population
from ..procedure import Procedure
from ..progress import tracked
from ..simulation.moments import Moments
from ..simulation.result import Simulation
from ..simulation.run import Run
from .measure import Measure
from .pairs import largest_gap

SHORTLIST = (
    "systematic",
    "brewer",
    "rao-sampford",
    "carroll-hartley",
    "rao-hartley-cochran",
    "poisson",
    "sequential-poisson",
    "pareto",
    "q-sampling",
    "srs",
    "multinomial",
)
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
    unbiased_variance: bool
    zero_pairs: int | None
    syg_negative: str
    syg_instability: Measure
    entropy: Measure
    size_spread: Measure


def split(strategy: str) -> tuple[str, str | None]:
    """A strategy is written 'procedure' or 'procedure:estimator'."""
    key, _, estimator = strategy.partition(":")
    return key, estimator or None


def assess(population: Population, n: int, strategy: str, reps: int, seed: int) -> Assessed:
    key, estimator = split(strategy)
    plan = design(key, population, n)
    pair, exact, law = pairing(plan.setting, estimator), plan.exact, plan.law
    own = f"{pair.estimator.key}/{pair.variance.key}"
    has_syg = law.fixed_size and not law.repeats and plan.frame.n > 1 and exact.has_joint
    run = Run(plan, seed, dict.fromkeys([own, *[_SYG] * has_syg]), pairs=False)
    run.advance(reps)
    result = run.result()
    row = result.figures(own)

    def measure(name: str) -> Measure:
        return Measure.best(row[f"exact_{name}"], row[name], row[f"{name}_se"])

    pi = plan.inclusion().values if exact.has_pi else result.frequencies
    unit, gap = largest_gap(pi, plan.target)
    bias = measure("bias")
    return Assessed(
        plan.procedure,
        pair.estimator.name,
        pair.variance.name,
        Measure(
            abs(gap) * (abs(gap) > 1e-10),
            None if exact.has_pi else math.sqrt(pi[unit] * (1 - pi[unit]) / reps),
        ),
        measure("sd").squared(),
        measure("rmse").squared(),
        measure("design_effect"),
        Measure(0.0)
        if bias.error is None and abs(bias.value) <= 1e-11 * abs(result.true_total)
        else bias,
        measure("coverage"),
        pair.variance_bias == "" or key == "srs",
        _zero_pairs(plan),
        *(
            _syg(plan, result)
            if has_syg
            else ("does not apply" if not law.fixed_size or law.repeats else "unknown", Measure())
        ),
        entropy(plan, seed),
        _size_spread(plan, result),
    )


def _zero_pairs(plan: Design) -> int | None:
    if plan.exact.has_joint and plan.frame.n:
        return plan.exact.zero_pairs
    return 0 if plan.law.joins_every_pair and plan.frame.n > 1 else None


def _syg(plan: Design, result: Simulation) -> tuple[str, Measure]:
    truth, tally = result.experiment.truths[_SYG], result.tallies[_SYG]
    apart = ~np.eye(plan.frame.N, dtype=bool)
    if not (plan.setting.pair_weights[:-1, :-1][apart] < -1e-12).any():
        verdict = "never"
    else:
        verdict = (
            "yes"
            if tally.negative or truth.negative > 0
            else "not for this y"
            if truth.negative == 0
            else "not ruled out"
        )
    mean = truth.variance_mean if math.isfinite(truth.variance_mean) else tally.variances.mean()[0]
    return verdict, Measure.best(truth.variance_sd, *tally.variances.sd()).over(abs(mean))


def entropy(plan: Design, seed: int) -> Measure:
    """In nats: by a formula, from the list of samples, or as the mean of −log p(s) over draws."""
    law = plan.law
    if (known := law.entropy()) is not None:
        return Measure(known)
    try:
        return Measure(-float(law.space.probabilities @ np.log(law.space.probabilities)))
    except TooLarge:
        if not isinstance(law, ProductLaw | SumLaw):
            return Measure()
    return Measure.mean_of(
        -law.log_probability(
            law.draw_many(min(2_000, 4_000_000 // law.n), np.random.default_rng(seed)).units
        )
    )


def _size_spread(plan: Design, result: Simulation) -> Measure:
    """The standard deviation of the number of distinct units."""
    if plan.law.fixed_size and not plan.law.repeats:
        return Measure(0.0)
    if plan.exact.has_joint:
        return Measure(max(float(plan.exact.joint.sum() - plan.exact.pi.sum() ** 2), 0)).root()
    return Measure(
        *Moments.of(
            np.repeat(np.array(list(result.sizes), dtype=float), list(result.sizes.values()))
        ).sd()
    )


def ranks(assessed: Mapping[str, Assessed]) -> dict[str, int]:
    """By mean squared error. A rank ends only where all before it are clearly better than all after."""
    order = sorted(assessed, key=lambda strategy: assessed[strategy].squared_error.value)
    errors, found, rank = [assessed[strategy].squared_error for strategy in order], {}, 1
    for place, strategy in enumerate(order):
        if all(
            better.clearly_below(worse) for better in errors[:place] for worse in errors[place:]
        ):
            rank = place + 1
        found[strategy] = rank
    return found


def size_grid(population: Population, n: int) -> list[int]:
    most = min(int(np.count_nonzero(population.size)) - 1, max(4 * n, 1_000), 2_000)
    return sorted({round(size) for size in np.geomspace(min(2, max(most, 1)), max(most, 1), 12)})


def precision(
    population: Population, strategy: str, sizes: Sequence[int], seed: int
) -> dict[int, Measure]:
    """The root mean squared error over the total, at each n where the strategy applies."""
    key, estimator = split(strategy)
    curve = {}
    for n in tracked(sizes, f"Precision of {key}"):
        try:
            plan = design(key, population, n)
            pair = pairing(
                plan.setting, estimator, "hansen-hurwitz" if _is_linear(plan, estimator) else None
            )
        except SamplingError:
            continue
        truth, cheap = (
            plan.setting.true_total,
            len(population) <= 300 or key in ("srs", "poisson", "multinomial"),
        )
        mean, variance = (
            exact_moments(plan.setting, pair.estimator) if cheap else (math.nan, math.nan)
        )
        error = Measure(math.hypot(mean - truth, math.sqrt(variance)))
        if not math.isfinite(error.value):
            batch = plan.law.draw_many(2_000, np.random.default_rng(seed))
            error = Measure(*Moments.of(pair.apply(batch).totals).rms(truth))
        curve[n] = error.over(abs(truth))
    return curve


def _is_linear(plan: Design, estimator: str | None) -> bool:
    """These can take the cheapest variance estimator, which spares a table of πkl at every n."""
    return (estimator or plan.procedure.estimator) == "horvitz-thompson"


def size_needed(curve: Mapping[int, Measure], goal: float) -> int | None:
    """The n from which the curve stays at or below `goal`, interpolated. None if it never does."""
    sizes, errors = list(curve), [max(point.value, 1e-300) for point in curve.values()]
    if not sizes or not errors[-1] <= goal:
        return None
    last = max((k for k, error in enumerate(errors) if error > goal), default=None)
    if last is None:
        return sizes[0]
    share = math.log(errors[last] / goal) / math.log(errors[last] / errors[last + 1])
    return math.ceil(sizes[last] * math.pow(sizes[last + 1] / sizes[last], share))


def worth_of_size(population: Population, n: int) -> float:
    """The approximate mean squared error of πps sampling over the variance of simple random sampling."""
    target, y = proportional_target(population.size, n), population.y
    assert y is not None
    open_units = (target > 0) & (target < 1)
    variance = (
        hajek_variance(y[open_units], target[open_units])
        * open_units.sum()
        / (open_units.sum() - 1)
        if open_units.any()
        else 0
    )
    return float(variance + y[target == 0].sum() ** 2) / (srs_variance(y, n) or math.nan)
