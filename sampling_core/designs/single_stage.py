"""One procedure on one whole population."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..catalogue import find
from ..errors import TooLarge
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Ints, padded
from ..numerics.checks import Seed, generator, unit_interval, unknown, whole_number
from ..populations.population import Population
from ..procedure import Procedure
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from . import preparation, probabilities
from .base import Design, Method
from .law_selection import LawSelection
from .results import Probabilities, Sample, Samples


class SingleStage(Design):
    def __init__(
        self, procedure: Procedure, population: Population, n: int, options: Mapping[str, Any]
    ) -> None:
        self.procedure, self.population, self.n = procedure, population, n
        self.options = preparation.checked_options(procedure, deepcopy(dict(options)))
        self.frame, self.target = preparation.frame_and_target(
            procedure, population, n, self.options
        )
        self.plan = preparation.plan_for(procedure, self.frame, self.options)
        self.law = self.plan.law
        self.selection = LawSelection(
            procedure, self.frame, self.plan, self.target, aims=procedure.aims(self.options)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # A plan holds closures, so another process sets the design up again.
        return _rebuilt, (self.procedure.key, self.population, self.n, self.options)

    def draw(
        self,
        rng: Seed = None,
        *,
        uniforms: ArrayLike | None = None,
        overrides: Mapping[int, float] | None = None,
    ) -> Sample:
        given = None if uniforms is None else unit_interval(uniforms)
        for place, value in (overrides or {}).items():
            whole_number(place, "The place of a random number", least=0)
            unit_interval([value])
        dice = Dice(
            self.frame,
            generator(rng) if given is None or rng is not None else None,
            given,
            overrides,
        )
        units = [*self.frame.certain.tolist(), *self.frame.at(self.plan.run(dice))]
        steps = [
            *preparation.opening_steps(self.frame, self.target, self.options),
            *dice.steps,
            preparation.closing_step(self.frame, units, self.target, len(dice.trail)),
        ]
        return Sample(np.array(units, dtype=np.intp), steps, dice.shares, tuple(dice.trail))

    def draw_many(self, reps: int, rng: Seed = None) -> Samples:
        reps, source = whole_number(reps, "reps", least=1), generator(rng)
        way_out = "Draw them in parts, or use simulate, which keeps no samples"
        limits.require(
            reps * self.n, limits.DRAWN_CELLS, "These samples would hold {} units in all", way_out
        )
        certain, chunk = self.frame.certain, self.law.chunk
        table = np.empty((reps, self.n), dtype=np.int32)
        for start in range(0, reps, chunk):
            units = self.law.draw(min(chunk, reps - start), source)
            end = len(certain) + units.shape[1]
            if end > table.shape[1]:
                table = _widened(table, start, end + end // 10)
            rows = table[start : start + chunk]
            rows[:, : len(certain)] = certain
            rows[:, len(certain) : end] = (
                units if self._positions is None else self._positions.take(units)
            )
            rows[:, end:] = NO_UNIT
        return Samples(table)

    @cached_property
    def _positions(self) -> Ints | None:
        if len(self.population) == self.frame.N:
            return None
        return padded(self.frame.positions.astype(np.int32), NO_UNIT)

    def inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        reason = ""
        if _checked_method(method) != "simulated":
            try:
                return probabilities.exactly(self.selection.in_population(self.selection.pi))
            except TooLarge as refusal:
                if method == "exact":
                    raise
                reason = str(refusal)
        return probabilities.simulated_inclusion(
            self.selection, self.law, self._reps(reps), generator(rng), reason
        )

    def joint_inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        way_out = "Procedure 11 (Rao-Sampford) with Hájek's variance estimator needs no πkl"
        sentence = "A matrix of πkl would have a row for each of {} units"
        limits.require(self.frame.N, limits.JOINT_UNITS, sentence, way_out)
        limits.require(len(self.population), limits.MATRIX_UNITS, sentence, way_out)
        reason = ""
        if _checked_method(method) != "simulated":
            try:
                return probabilities.exactly(
                    self.selection.pairs_in_population(self.selection.joint)
                )
            except TooLarge as refusal:
                if method == "exact":
                    raise
                reason = str(refusal)
        return probabilities.simulated_joint(
            self.selection, self.law, self._reps(reps), generator(rng), reason
        )

    def _reps(self, reps: int | None) -> int:
        return (
            probabilities.default_reps(self.law)
            if reps is None
            else whole_number(reps, "reps", least=1)
        )

    def sample_space(self) -> dict[tuple[int, ...], float]:
        units, chances = self.law.space
        certain = self.frame.certain.tolist()
        limits.require_listable(len(units), units.shape[1] + len(certain), len(units))
        rows = padded(self.frame.positions, NO_UNIT)[units].tolist()
        keys = (tuple(sorted(certain + [unit for unit in row if unit != NO_UNIT])) for row in rows)
        return dict(zip(keys, chances.tolist(), strict=True))

    def tree(self, most_paths: int = 20_000) -> Tree:
        return Tree(self.frame, self.plan.run, most_paths)


def design(
    procedure: str | int | Procedure, population: Population | ArrayLike, n: int, **options: Any
) -> SingleStage:
    """Set a procedure up on a population, or on a list of sizes.

    Raises
    ------
    BadInput, NotApplicable, TooLarge
        At once, and not at the first draw.

    Examples
    --------
    >>> design("brewer", [1, 2, 3, 4], n=2).target
    array([0.2, 0.4, 0.6, 0.8])
    """
    entry = find(procedure)
    units = population if isinstance(population, Population) else Population(population)
    return SingleStage(entry, units, whole_number(n, "n", least=1), options)


def _rebuilt(key: str, population: Population, n: int, options: Mapping[str, Any]) -> Design:
    return SingleStage(find(key), population, n, options)


def _checked_method(method: str) -> str:
    if method not in (methods := ("auto", "exact", "simulated")):
        raise unknown("method", method, methods)
    return method


def _widened(table: Ints, filled: int, width: int) -> Ints:
    wider = np.empty((len(table), width), dtype=table.dtype)
    wider[:filled, : table.shape[1]], wider[:filled, table.shape[1] :] = table[:filled], NO_UNIT
    return wider
