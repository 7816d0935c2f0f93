"""Checking a sample that a caller hands back against the design that it is said to come from."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput
from ..estimators.selection import Selection
from ..numerics.arrays import Ints
from ..numerics.checks import finite_vector
from ..numerics.notation import num
from ..populations.population import Population


def checked_positions(population: Population, units: ArrayLike) -> Ints:
    given = finite_vector(units, "position", item="sample unit")
    for k in np.flatnonzero((given % 1 != 0) | (given < 0) | (given >= len(population)))[:1]:
        raise BadInput(
            f"The sample holds position {num(given[k])}, but positions are whole numbers from 0 to {len(population) - 1}."
        )
    return given.astype(np.intp)


def impossible(fault: str) -> BadInput:
    return BadInput(f"This sample cannot come from this design: {fault}.")


def numbered(part: Selection, positions: Ints, where: str = "") -> Ints:
    """The units drawn by chance, in the numbering of a stratum, a cluster or a whole plain design."""
    population, there = part.population, f" in {where}" * bool(where)
    drawn = positions[~np.isin(positions, part.certain)]
    if len(missing := np.setdiff1d(part.certain, positions)):
        raise impossible(f"it lacks {population.name(*missing)}, which every sample{there} holds")
    if len(strangers := np.unique(drawn[~np.isin(drawn, part.positions)])):
        raise impossible(f"it holds {population.name(*strangers)}, which can never be drawn{there}")
    if not part.repeats and len(np.unique(positions)) < len(positions):
        raise impossible(f"it holds a {population.noun} twice{there}")
    if part.fixed_size and len(drawn) != part.n:
        raise impossible(
            f"it has {len(positions)} {population.noun}s{there} and not {part.n + len(part.certain)}"
        )
    return part.numbers_of(drawn)
