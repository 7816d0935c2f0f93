"""One sample from a million units, as a ratio to one call of `Generator.choice` in the same run.

python -m benchmarks.large_frame [draws] [pairs] [visitors]
"""

import sys
from functools import partial
from itertools import cycle

from sampling_core.designs.specification import DesignSpec
from sampling_ui.server.design_cache import CachedDesign

from .speed import peak_megabytes, seconds  # isort: skip
import numpy as np
import psutil

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_ui.visit.sources import Source
from sampling_ui.workbench.exports import sample_rows

TARGETS = {
    "systematic": 0.7,
    "poisson": 0.7,
    "sequential-poisson": 1,
    "pareto": 1,
    "chromy": 2,
    "rao-sampford": 25,
    "brewer": 25,
    "carroll-hartley": 60,
}


def sizes(N: int) -> Floats:
    return np.random.default_rng(1).chisquare(1, N)


def one_sample(key: str, z: Floats, seed: int = 1) -> sc.Sample:
    return sc.design(key, z, len(z) // 100).draw(seed, steps=False)


def draws() -> None:
    z, tenth, rng = sizes(10**6), sizes(10**5), np.random.default_rng(1)
    population = sc.Population(z).with_modelled_y()

    def choice() -> object:
        return rng.choice(len(z), 10**4, replace=False, p=z / z.sum())

    print(f"The baseline takes {seconds(choice) * 1e3:.0f} ms")
    print(
        f"{'':20} ratio (target)   MB   from a tenth: time, memory   estimate: known y, collected y"
    )
    for key, target in TARGETS.items():
        large, small = partial(one_sample, key, z), partial(one_sample, key, tenth)
        # Timed in turns, so that a slow spell of the machine falls on both.
        ratio = np.median(
            [seconds(partial(large, seed), 1) / seconds(choice, 1) for seed in range(9)]
        )
        peak, waits = peak_megabytes(large), []
        for collected in (False, True):
            design = sc.design(key, population, 10**4)
            sample = design.draw(1, steps=False)
            y = z[sample.units] ** 0.9 if collected else None
            waits.append(seconds(partial(design.estimate, sample, y=y), 1))
        print(
            f"{key:20} {ratio:5.2f} ({target:3}){' ' if ratio <= target else '!'}  {peak:4.0f}"
            f"   × {seconds(large) / seconds(small):4.1f}, × {peak / peak_megabytes(small):4.1f}"
            f"   {waits[0]:.2f} s, {waits[1]:.2f} s (0.5)"
        )


def pairs() -> None:
    population = sc.Population(sizes(200_000)).with_modelled_y()

    def from_scratch(key: str) -> None:
        design = sc.design(key, population, 1_000)
        sample = design.draw(1, steps=False)
        design.joint_inclusion("exact", units=sample.units)
        design.estimate(sample, variance="sen-yates-grundy")

    for key in ("rao-sampford", "carroll-hartley"):
        wait = seconds(partial(from_scratch, key), 1)
        print(
            f"{key}: a sample of 1,000 from 200,000, its πkl and Sen-Yates-Grundy in {wait:.2f} s (5)"
        )


def visitors() -> None:
    """Each keeps a page open on a design of their own, with its sample, estimate and πk."""
    population = sc.Population(sizes(10**6)).with_modelled_y()
    source, pages, peak = (
        Source(kind="upload", title="", about="", population=population, code="", address=None),
        [],
        0,
    )
    for n, key in zip(range(10_000, 10_030), cycle(TARGETS)):
        pages.append(page := CachedDesign(source, DesignSpec(key, n)))
        sample = page.field_sample(1)
        page.design.estimate(sample)
        list(sample_rows(page, sample, ""))
        peak = max(peak, psutil.Process().memory_info().rss)
    print(
        f"thirty designs on a million units, as the app holds them: at most {peak / 1e6:.0f} MB (1,000)"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (draws, pairs, visitors)}
    for name in sys.argv[1:] or parts:
        parts[name]()
