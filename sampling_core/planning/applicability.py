"""All procedures tried on one population: which apply, and which turn out to be the same design."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .. import limits
from ..catalogue import procedures
from ..designs.constructors import design
from ..errors import BadInput, SamplingError, TooLarge
from ..numerics.arrays import Floats
from ..populations.population import Population
from ..procedure import Procedure
from ..progress import tracked

_MOST_SAMPLES = 2_000
_MOST_UNITS = 16
_SAME = 1e-9


class Applicability(NamedTuple):
    refusals: dict[str, str]
    classes: list[list[Procedure]]
    """Procedures with the same p(s), the largest class first. Empty if the population is too large."""
    distances: Floats
    """Total variation distances, in the order of `classes`."""
    unlisted: int


def try_all(population: Population, n: int) -> Applicability:
    if n > len(population):
        raise BadInput(f"n is {n:,}, but the population has only {len(population):,} units.")
    small = len(population) <= _MOST_UNITS and limits.ways(len(population), n) <= _MOST_SAMPLES
    refusals, spaces = {}, {}
    for procedure in tracked(procedures(), "Trying every procedure"):
        try:
            plan = design(procedure, population, n)
        except SamplingError as refusal:
            refusals[procedure.key] = str(refusal)
            continue
        if small:
            with suppress(TooLarge):
                spaces[procedure] = plan.sample_space()
    classes, distances = _classes(spaces)
    return Applicability(
        refusals, classes, distances, len(procedures()) - len(refusals) - len(spaces)
    )


def _classes(
    spaces: dict[Procedure, dict[tuple[int, ...], float]],
) -> tuple[list[list[Procedure]], Floats]:
    samples = {sample for space in spaces.values() for sample in space}
    columns = {sample: k for k, sample in enumerate(samples)}
    table = np.zeros((len(spaces), len(columns)))
    for row, space in zip(table, spaces.values(), strict=True):
        row[[columns[sample] for sample in space]] = list(space.values())
    distances = np.array([np.abs(table - row).sum(axis=1) / 2 for row in table]).reshape(
        len(table), len(table)
    )
    groups: dict[int, list[int]] = {}
    for k, row in enumerate(distances):
        groups.setdefault(int((row < _SAME).argmax()), []).append(k)
    ordered, entries = sorted(groups.values(), key=len, reverse=True), list(spaces)
    order = np.array([k for group in ordered for k in group], dtype=np.intp)
    return [[entries[k] for k in group] for group in ordered], distances[np.ix_(order, order)]
