"""What one student draws in a class exercise, and what the class's draws add up to."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..designs.constructors import design
from ..designs.design import Design
from ..numerics.arrays import Floats, Ints, membership, stacked
from ..populations.examples import example

PINES_TAKEN = 10
FEWEST_TO_JUDGE = 5
_SQUARE_CM = 10_000


@cache
def pine_design(key: str) -> Design:
    return design(key, example("longleaf"), PINES_TAKEN)


def mean_area(units: Sequence[int] | slice = slice(None)) -> float:
    """The plain mean of these pines' cross-sections, in cm². By default, of all."""
    return _SQUARE_CM * float(pine_design("srs").selection.population_y[units].mean())


def weighted_mean_area(units: Sequence[int]) -> float:
    """The Horvitz-Thompson estimate of that mean, from a sample drawn by diameter."""
    by_size, drawn = pine_design("rao-sampford"), list(units)
    terms = by_size.selection.population_y[drawn] / by_size.target[drawn]
    return _SQUARE_CM * float(terms.sum()) / len(by_size.population)


def pine_rows(key: str, units: Sequence[int]) -> Floats:
    """For each of these pines, the thinnest first: its width, cross-section, chance and weight."""
    made = pine_design(key)
    drawn = sorted(units, key=lambda unit: made.population.size[unit])
    area, pi = _SQUARE_CM * made.selection.population_y[drawn], made.target[drawn]
    return np.column_stack([made.population.size[drawn], area, pi, 1 / pi])


def shares_together(samples: Sequence[Sequence[int]], N: int) -> Floats:
    """How often each pair came up, with each unit's own share on the diagonal."""
    if not samples:
        return np.zeros((N, N))
    table: Ints = stacked([np.array([units], dtype=np.intp) for units in samples])
    held = membership(table, N).astype(float)
    return np.asarray(held.T @ held / len(samples))


def gap_to(shares: Floats, pi: Floats) -> float:
    """How far a unit's share of the class's samples is from its πk, on average."""
    return float(np.abs(shares - pi).mean())


class ClassResult(NamedTuple):
    """The students' estimates in one round, held against the truth."""

    students: int
    too_high: int
    off: float
    """The class's mean less the truth, over the truth."""
    typical_error: float
    """Of one student: the root mean square, over the truth."""
    is_beyond_chance: bool | None
    """By Student's t at 5%, or None if the students are too few to tell."""

    @classmethod
    def of(cls, estimates: Floats, truth: float) -> "ClassResult":
        errors, count = estimates / truth - 1, len(estimates)
        off, is_beyond = float(errors.mean()), None
        if count >= FEWEST_TO_JUDGE:
            reach = stdtrit(count - 1, 0.975) * errors.std(ddof=1) / count**0.5
            is_beyond = bool(abs(off) > reach)
        return cls(count, int((errors > 0).sum()), off, float((errors**2).mean() ** 0.5), is_beyond)
