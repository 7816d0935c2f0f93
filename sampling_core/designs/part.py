"""A procedure set up on some units of a population: all of them, a stratum, or a cluster."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Floats, Ints
from ..populations.population import Population
from ..procedure import Options, Procedure
from ..stepping.dice import Dice
from . import preparation
from .law_selection import LawSelection
from .probabilities import Block


class Drawn(NamedTuple):
    """What the steps came to."""

    units: list[int]
    """Positions in the population, the take-all ones first."""
    shares: Floats | None
    """For the others, as in a `Batch`."""


class _Target:
    """Worked out on first use. It stands apart so that nothing refers back to a part, which is then freed at once."""

    def __init__(self, work: Callable[[], Floats], members: Ints, positions: Ints) -> None:
        self._work, self._members, self._positions = work, members, positions

    @cached_property
    def of_members(self) -> Floats:
        return self._work()

    def in_play(self) -> Floats:
        if len(self._members) == len(self._positions):
            return self.of_members
        return self.of_members[np.isin(self._members, self._positions, assume_unique=True)]


class Part:
    def __init__(
        self,
        procedure: Procedure,
        population: Population,
        members: Ints,
        n: int,
        options: Options,
        certain_from: float | None = None,
    ) -> None:
        self.members, self.n = members, n
        self._options, self._certain_from = options, certain_from
        self.frame, target = preparation.frame_and_target(
            procedure, population, members, n, options, certain_from
        )
        self._target = _Target(target, members, self.frame.positions)
        self.plan = preparation.plan_for(procedure, self.frame, options)
        self.law = self.plan.law
        strict = procedure.strict and not self.law.repeats
        self.block = Block(
            self.frame.positions, self.law, self.frame if strict and self.frame.n else None
        )
        self.selection = LawSelection(
            procedure,
            self.frame,
            self.plan,
            self.block,
            self._target.in_play,
            aims=procedure.aims(options),
        )

    @property
    def target(self) -> Floats:
        """In the order of `members`."""
        return self._target.of_members

    def run(self, dice: Dice) -> Drawn:
        frame = self.frame
        dice.enter(frame)
        dice.steps += preparation.opening_steps(
            frame, self.members, self.target, self._options, self._certain_from
        )
        return Drawn([*frame.certain.tolist(), *frame.at(self.plan.run(dice))], dice.shares)

    def draw_from_law(self, rng: np.random.Generator) -> Drawn:
        frame = self.frame
        if not frame.n:
            return Drawn(frame.certain.tolist(), None)
        units, shares, _ = self.law.draw_one(rng)
        drawn = np.append(frame.certain, frame.positions[units[units >= 0]])
        return Drawn(drawn.tolist(), None if shares is None else shares[0])
