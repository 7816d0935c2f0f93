"""One procedure on one whole population."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np

from ..laws.base import Batch
from ..numerics.arrays import Ints
from ..populations.population import Population
from ..procedure import Procedure
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from . import preparation
from .given_samples import numbered
from .part import Part
from .results import Sample
from .side_by_side import SideBySide


class SingleStage(SideBySide):
    def __init__(
        self,
        procedure: Procedure,
        population: Population,
        n: int,
        options: Mapping[str, Any],
        order: Ints | None = None,
        certain_from: float | None = None,
    ) -> None:
        self.procedure, self.population, self.n = procedure, population, n
        self.options = preparation.checked_options(procedure, deepcopy(dict(options)))
        self._arguments = (population, n, self.options, order, certain_from)
        self.order, self.certain_from = order, certain_from
        members = population.everyone if order is None else order
        options = preparation.with_variables(procedure, population, self.options)
        part = Part(procedure, population, members, n, options, certain_from)
        self.parts, self.selection = [part], part.selection
        self.frame, self.plan, self.law = part.frame, part.plan, part.law

    def run(self, dice: Dice) -> Sample:
        units, shares = self.parts[0].run(dice)
        return Sample(np.array(units, dtype=np.intp), [], shares)

    def draw_from_law(self, rng: np.random.Generator) -> Sample:
        units, shares = self.parts[0].draw_from_law(rng)
        return Sample(np.array(units, dtype=np.intp), [], shares)

    def batch_of(self, sample: Sample) -> Batch:
        shares = None if sample.shares is None else sample.shares[None]
        return Batch(numbered(self.selection, sample.units)[None], shares)

    def tree(self, most_paths: int = 20_000) -> Tree:
        return Tree(self.frame, self.plan.run, most_paths)
