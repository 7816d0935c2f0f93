"""Speed on one core, as a ratio to a loop over `Generator.choice` timed in the same run.

python -m benchmarks.speed [rates] [examples] [joint] [strata] [scaling] [memory]
"""

import os

for _library in ("OPENBLAS", "OMP", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import sampling_core as sc
from sampling_ui.visit.sources import of_case

TARGETS = {
    "systematic": (50, 40),
    "brewer": (4, 3),
    "rao-sampford": (10, 6),
    "carroll-hartley": (18, 8),
    "poisson": (25, 11),
    "sequential-poisson": (8, 4),
    "pareto": (8, 4),
    "chromy": (12, 6),
    "q-sampling": (10, 10),
}


def chi_squared(N: int) -> sc.Population:
    return sc.Population(np.random.default_rng(1).chisquare(1, N))


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    best = np.inf
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def baseline(population: sc.Population, n: int) -> float:
    """Seconds for one draw."""
    rng, p = np.random.default_rng(1), population.size / population.size.sum()
    return (
        seconds(lambda: [rng.choice(len(p), n, replace=False, p=p) for _ in range(2_000)]) / 2_000
    )


def rates() -> None:
    cases = [(sc.example("mu284"), 40, 100_000), (chi_squared(2_000), 100, 30_000)]
    print("draw_many over the baseline (target)   MU284, n = 40     N = 2,000, n = 100")
    for key, targets in TARGETS.items():
        cells = []
        for (population, n, reps), target in zip(cases, targets, strict=True):
            draw = partial(sc.design(key, population, n).draw_many, reps, 1)
            # Timed in turns, so that a slow spell of the machine falls on both.
            ratio = np.median([baseline(population, n) * reps / seconds(draw, 1) for _ in range(5)])
            cells.append(f"{ratio:7.1f} ({target:2}){' ' if ratio >= target else '!'}")
        print(f"{key:36}", *cells, sep="   ")
    print(
        "baseline, µs a draw:",
        *(f"{baseline(population, n) * 1e6:.0f}" for population, n, _ in cases),
    )


def examples() -> None:
    def one(procedure: sc.Procedure) -> tuple[float, str]:
        case = procedure.example
        design = sc.design(procedure, of_case(case).population, case.n, **case.options)
        return seconds(partial(design.draw_many, 100_000, 1), 1), procedure.key

    slowest, key = max(map(one, sc.procedures()))
    print(f"100,000 samples of its own example: the slowest is {key}, in {slowest:.2f} s (1 s)")


def joint() -> None:
    population = chi_squared(2_000)

    def from_scratch(key: str) -> object:
        return sc.design(key, population, 100).joint_inclusion("exact")

    for key, target in (("rao-sampford", 3_000), ("carroll-hartley", 1_500)):
        cost = seconds(partial(from_scratch, key)) / baseline(population, 100)
        print(
            f"exact πkl at N = 2,000 for {key}, with set-up: {cost:,.0f} baseline draws ({target:,})"
        )


def strata() -> None:
    towns, many, twenties = sc.example("mu284"), chi_squared(10_000), np.arange(10_000) // 20
    layered, plain = (
        partial(design.draw_many, 50_000, 1)
        for design in (sc.design(11, towns, 40, strata="REG"), sc.design(11, towns, 40))
    )
    ratio = np.median([seconds(layered, 1) / seconds(plain, 1) for _ in range(5)])
    print(f"Rao-Sampford's draw_many on MU284, in 8 regions over none: {ratio:.2f} (2)")
    ratio = seconds(
        lambda: sc.design(11, many, 1_000, strata=twenties, allocation="equal").draw_many(1_000, 1)
    ) / seconds(lambda: sc.design(11, many, 1_000).draw_many(1_000, 1))
    print(f"Set-up and 1,000 samples, 2 from each of 500 strata over none: {ratio:.2f} (3)")


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def scaling() -> None:
    print("10,000 samples at N = 20,000, n = 1,000 over N = 2,000, n = 100")
    for key in TARGETS:
        small, large = (
            partial(sc.design(key, chi_squared(20 * n), n).draw_many, 10_000, 1)
            for n in (100, 1_000)
        )
        print(
            f"{key:20} time × {seconds(large, 2) / seconds(small):4.1f}   memory × {peak_megabytes(large) / peak_megabytes(small):4.1f}"
        )


def memory() -> None:
    design = sc.design("brewer", sc.example("book-9"), 3)
    print(
        f"simulate, ten million replicates: peak {peak_megabytes(lambda: sc.simulate(design, 10**7, 1)):.1f} MB allocated"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (rates, examples, joint, strata, scaling, memory)}
    for name in sys.argv[1:] or parts:
        parts[name]()
