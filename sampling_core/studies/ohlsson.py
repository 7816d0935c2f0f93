"""Ohlsson's sequential Poisson sampling beside Poisson sampling, and the studies in his paper."""

import math
from typing import NamedTuple

import numpy as np

from ..designs.constructors import design
from ..designs.design import Design
from ..errors import NotApplicable
from ..estimators.variances.approximations import multinomial_variance
from ..laws.algorithms.subsets import smallest
from ..laws.base import Batch
from ..numerics.arrays import Bools, Floats, Ints, members
from ..numerics.measure import Measure
from ..numerics.moments import Moments
from ..populations.population import Population
from ..progress import tracked
from ..schemes.pairing import pairing


def numbers_for(population: Population, seed: int) -> Floats:
    """The population's own permanent random numbers, or else those that `draw` uses for a seed."""
    if population.prn is None:
        return np.random.default_rng(seed).random(len(population))
    return population.prn


def _open_design(key: str, population: Population, n: int) -> Design:
    plan = design(key, population, n)
    if not plan.selection.frame.n:
        raise NotApplicable(
            f"At n = {n:,} every unit is take-all, so nothing is left to chance. Use a smaller n."
        )
    return plan


class Threshold(NamedTuple):
    """A curve in the plane of size and random number. The units below it are selected."""

    sizes: Floats
    heights: Floats
    below: Bools
    """For each unit of the frame."""


def thresholds(
    population: Population, n: int, numbers: Floats, turn: float = 1.0
) -> tuple[Design, dict[str, Threshold]]:
    """`turn` takes the sequential line from Poisson's (0) to the one that holds exactly n (1)."""
    plan = _open_design("poisson", population, n)
    frame, grid = plan.selection.frame, np.linspace(0, 1, 60)
    X, pi = numbers[frame.positions], frame.pi

    def between(keys: Floats) -> float:
        return float(np.sort(keys)[frame.n - 1 : frame.n + 1].mean())

    slope, odds_keys = 1 + turn * (between(X / pi) - 1), X * (1 - pi) / (pi * (1 - X))
    odds, sizes, p = between(odds_keys), grid * frame.size.max(), grid * pi.max()
    return plan, {
        "poisson": Threshold(sizes, p, pi > X),
        "sequential-poisson": Threshold(sizes, slope * p, X / pi < slope),
        "pareto": Threshold(sizes, odds * p / (1 - p + odds * p), odds_keys < odds),
    }


class NetSample(NamedTuple):
    ranked: Ints
    """Every unit that can be drawn: the take-all units, then the others by key."""
    reached: int
    """How far down the list the sample had to go."""
    units: Ints


def net_sample(
    population: Population, n: int, numbers: Floats, out_of_scope: list[int]
) -> NetSample:
    frame = _open_design("sequential-poisson", population, n).selection.frame
    by_key = np.argsort(numbers[frame.positions] / frame.P, kind="stable")
    ranked = np.append(frame.certain, frame.positions[by_key])
    places = np.flatnonzero(~np.isin(ranked, out_of_scope))[:n]
    if len(places) < n:
        raise NotApplicable(
            f"Only {len(places):,} units are in scope, and the sample needs {n:,}. Mark fewer units, or use a smaller n."
        )
    return NetSample(ranked, int(places[-1]) + 1, ranked[places])


class Study(NamedTuple):
    table_1: dict[str, Measure]
    table_3: dict[str, Measure]
    """The rows that Table 3 adds."""
    frequencies: dict[int, Measure]
    """Table 2: the observed inclusion probability of a few units, from the smallest to the largest."""
    undefined: int
    """Poisson samples too small for a variance estimate."""
    c1: float
    c2: float


def study(population: Population, n: int, reps: int, seed: int) -> Study:
    """Like the paper, this leaves the take-all units out and draws both samples from one set of numbers."""
    poisson, sequential = (
        _open_design(key, population, n) for key in ("poisson", "sequential-poisson")
    )
    frame, y, rng = poisson.selection.frame, poisson.selection.y, np.random.default_rng(seed)
    pairs = {"R": pairing(poisson.selection), "S": pairing(sequential.selection)}
    totals = dict.fromkeys(pairs, Moments())
    variances = dict.fromkeys(pairs, Moments())
    counts = np.zeros(frame.N)
    block = max(1, 1_000_000 // frame.N)
    for start in tracked(range(0, reps, block), "Simulating"):
        X = rng.random((min(block, reps - start), frame.N))
        samples = {"R": members(frame.pi > X), "S": smallest(X / frame.pi, frame.n)}
        counts += np.bincount(samples["S"].ravel(), minlength=frame.N)
        for name, pair in pairs.items():
            applied = pair.apply(Batch(samples[name]))
            totals[name] = totals[name].plus(Moments.of(applied.terms.totals))
            variances[name] = variances[name].plus(Moments.of(applied.variances))
    table_1 = {
        "N": Measure(frame.N),
        "n": Measure(frame.n),
        "No. of iterations": Measure(reps),
        "Pr(m = 0)": Measure(math.exp(np.log1p(-frame.pi).sum())),
        "Y": Measure(math.fsum(y)),
        **{f"Monte Carlo mean of Ŷ{name}": Measure(*totals[name].mean()) for name in pairs},
        "SD of srswr": Measure(frame.N * float(y.std()) / math.sqrt(frame.n)),
        "SD of ppswr": Measure(multinomial_variance(y, frame.P, frame.n)).root(),
        "SD of ŶHT from (2.5)": Measure(poisson.approximate_variance("poisson")).root(),
        "σ from (2.10)": Measure(sequential.approximate_variance("sequential-poisson")).root(),
        **{f"Monte Carlo SD of Ŷ{name}": Measure(*totals[name].sd()) for name in pairs},
    }
    table_3 = {
        f"√(Monte Carlo mean of v(Ŷ{name}))": Measure(*variances[name].mean()).root()
        for name in pairs
    }
    table_3 |= {f"Monte Carlo SD of v(Ŷ{name})": Measure(*variances[name].sd()) for name in pairs}
    starts = np.array([0, 100 / 255, 200 / 255, 1]) * max(frame.N - 5, 0)
    shown = frame.ascending[
        np.unique(np.minimum(starts.round().astype(int)[:, None] + np.arange(5), frame.N - 1))
    ]
    shares = counts / reps
    frequencies = {
        int(frame.positions[k]): Measure(shares[k], math.sqrt(shares[k] * (1 - shares[k]) / reps))
        for k in shown
    }
    spread = math.sqrt(frame.n * multinomial_variance(y, frame.P, 1))
    furthest = float(np.abs(y / frame.P - y.sum()).max())
    return Study(
        table_1=table_1,
        table_3=table_3,
        frequencies=frequencies,
        undefined=reps - variances["R"].size,
        c1=furthest / spread if spread > 1e-12 * abs(y.sum()) else 0.0,
        c2=float(frame.pi.max()),
    )
