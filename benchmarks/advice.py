"""Advice from a precision, and Compare's side by side: `python -m benchmarks.advice`.

The targets are 5 s and 15 s. The baseline, timed in the same run, is 1,000 calls of `Generator.choice` on 10,000 units.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import sampling_core as sc
from sampling_core.planning import comparison
from sampling_core.planning.strategies import SHORTLIST

from .reading import seconds

SIZES = (300, 1_000, 2_000, 2_900, 5_000, 10_000)
BRIEFS: dict[str, dict[str, Any]] = {
    "CV 0.5%": {"cv": 0.005},
    "CV 3%": {"cv": 0.03},
    "margin 4%, 70% response": {"margin": 0.04, "response_rate": 0.7},
    "CV 1%, repeated": {"cv": 0.01, "needs": ["repeated"]},
    "CV 1%, unbiased variance": {"cv": 0.01, "needs": ["unbiased-variance"]},
}


def frame(N: int) -> sc.Population:
    """Three variables, and three columns that could be strata."""
    made, rng = sc.generate_population(N, seed=1), np.random.default_rng(2)
    columns = {
        "size": made.size,
        "a": made.y,
        "b": made.size**0.8 * rng.lognormal(0, 0.3, N),
        "c": made.size * rng.lognormal(0, 0.5, N),
        **{f"group of {count}": rng.integers(count, size=N) for count in (3, 8, 20)},
    }
    return sc.Population("size", columns=columns)


def baseline() -> None:
    rng, p = np.random.default_rng(1), np.full(10_000, 1e-4)
    for _ in range(1_000):
        rng.choice(10_000, 100, replace=False, p=p)


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """In seconds, and over the baseline."""
    wait = seconds(work)
    return wait, wait / seconds(baseline)


def side_by_side(population: sc.Population, n: int) -> None:
    for key in SHORTLIST:
        comparison.assess(population, n, key, comparison.reps_for(population), 1)


def main() -> None:
    print(f"The baseline takes {seconds(baseline):.2f} s")
    for N in SIZES:
        advise = partial(sc.advise, frame(N), y=["a", "b", "c"])
        waits = {name: timed(partial(advise, **brief)) for name, brief in BRIEFS.items()}
        name = max(waits, key=waits.__getitem__)
        print(
            f"Advice on {N:,} units, at worst ({name}): {waits[name][0]:.1f} s, {waits[name][1]:.0f} baselines"
        )
    for population, n in ((sc.example("mu284"), 40), (sc.generate_population(100_000), 1_000)):
        wait, ratio = timed(partial(side_by_side, population, n))
        print(f"Side by side on {len(population):,} units: {wait:.1f} s, {ratio:.0f} baselines")


if __name__ == "__main__":
    main()
