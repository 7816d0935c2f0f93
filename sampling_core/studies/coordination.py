"""Coordinating samples through permanent random numbers: over time, and between surveys."""

from collections.abc import Sequence

import numpy as np

from ..designs.constructors import design
from ..designs.waves.changes import FrameChanges
from ..designs.waves.numbers import selected
from ..numerics.arrays import Bools, Floats
from ..numerics.measure import Measure
from ..populations.examples import example

KEYS = ("poisson", "collocated", "sequential-poisson", "pareto")


def real_periods() -> Floats:
    """MU284's populations in 1975 and 1985. A row a period, a column a unit."""
    return np.array([example("mu284").table[year] for year in ("P75", "P85")], dtype=float)


def matched_periods(changes: FrameChanges) -> tuple[Floats, list[str]]:
    """Two frames as the same, with size zero for a unit that is absent. Also the units' labels."""
    old, new, dead = changes.old, changes.new, changes.deaths
    before = np.append(np.where(changes.was < 0, 0, old.size[changes.was]), old.size[dead])
    after = np.append(new.size, np.zeros(len(dead)))
    return np.array([before, after]), [*new.labels, *old.labels_of(dead.tolist())]


def changing_periods(
    size: Floats, periods: int, *, births: float, deaths: float, change: float, seed: int
) -> Floats:
    """A unit has size zero before its birth and after its death. Sizes drift lognormally."""
    rng, born = np.random.default_rng([seed, 2]), round(births * len(size))
    sizes = np.zeros((periods, len(size) + born * (periods - 1)))
    sizes[0, : len(size)] = size
    for period in range(1, periods):
        survives = rng.random(sizes.shape[1]) >= deaths
        sizes[period] = (
            sizes[period - 1] * survives * rng.lognormal(-(change**2) / 2, change, sizes.shape[1])
        )
        first = len(size) + born * (period - 1)
        sizes[period, first : first + born] = rng.choice(size[size > 0], born)
    return sizes


def histories(key: str, sizes: Floats, n: int, reps: int, seed: int, *, permanent: bool) -> Bools:
    """Who is in the sample, by period, replicate and unit."""
    rng = np.random.default_rng(seed)
    numbers, theta, samples = rng.random((reps, sizes.shape[1])), rng.random(reps), []
    for size in sizes:
        samples.append(selected(design(key, size, n), numbers, theta))
        if not permanent:
            numbers, theta = rng.random(numbers.shape), rng.random(reps)
    return np.array(samples)


def overlap(held: Bools, n: int) -> Measure:
    """The units that a sample shares with the one before, as a share of n."""
    return Measure.mean_of((held[1:] & held[:-1]).sum(axis=2).mean(axis=0) / n)


def shifted_overlaps(
    key: str, sizes: Floats, n: int, shifts: Sequence[float], reps: int, seed: int
) -> list[Measure]:
    """Two surveys with the sizes in the first and last rows. The second starts `shift` further round."""
    rng = np.random.default_rng(seed)
    numbers, theta = rng.random((reps, sizes.shape[1])), rng.random(reps)
    first, second = selected(design(key, sizes[0], n), numbers, theta), design(key, sizes[-1], n)
    return [
        overlap(np.array([first, selected(second, (numbers - shift) % 1, theta)]), n)
        for shift in shifts
    ]


def independent_overlap(pi: Floats) -> float:
    """The expected share of a sample that an independent one with the same πk also holds."""
    return float(pi @ pi / pi.sum())
