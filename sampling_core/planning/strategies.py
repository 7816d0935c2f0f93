"""A strategy is a procedure with an estimator, written 'procedure' or 'procedure:estimator'."""

from typing import Any, NamedTuple

import numpy as np

from ..catalogue import find, procedures
from ..designs.allocation import apportioned
from ..designs.base import Design
from ..designs.making import design
from ..designs.size_strata import size_strata
from ..errors import BadInput
from ..estimators.pairing import Pairing, checked_estimator, pairing, require_squarable
from ..estimators.selection import Selection
from ..estimators.totals import ESTIMATORS, FITTED, HT, NOMINAL, RATIO, Estimator
from ..numerics.arrays import Floats
from ..numerics.notation import listing
from ..populations.groups import Column, groups_of
from ..populations.population import Population
from ..procedure import Procedure

SRS, SAMPFORD = "srs", "rao-sampford"
SHORTLIST = (
    "systematic",
    "brewer",
    SAMPFORD,
    "carroll-hartley",
    "rao-hartley-cochran",
    "poisson",
    "sequential-poisson",
    "pareto",
    "q-sampling",
    SRS,
    "srs:ratio",
    "multinomial",
)


class Layers(NamedTuple):
    """Strata by a column, or `number` of them with equal totals of size ** `power`."""

    column: str = ""
    number: int = 0
    power: float = 0.0
    allocation: str | tuple[float, ...] = "proportional"
    """A rule, or what each stratum's n is in proportion to."""

    @property
    def name(self) -> str:
        return f"strata by {self.column}" if self.column else f"{self.number} strata by size"

    def strata(self, population: Population) -> Column:
        return self.column or size_strata(population, self.number, "equal-totals", gamma=self.power)

    def design(self, procedure: str, population: Population, n: int) -> Design:
        strata = self.strata(population)
        if isinstance(self.allocation, str):
            return design(procedure, population, n, strata=strata, allocation=self.allocation)
        groups = groups_of(population, strata, "stratum")
        counts = groups.totals()
        if not (least := np.minimum(counts, 2)).sum() <= n <= len(population):
            raise BadInput(
                f"With {self.name}, n must lie between {least.sum():,} and {len(population):,}."
            )
        shares = apportioned(np.array(self.allocation), n, least, counts).tolist()
        return design(
            procedure,
            population,
            n,
            strata=strata,
            allocation=dict(zip(groups.keys, shares, strict=True)),
        )


class Recipe(NamedTuple):
    """A strategy that can be set up for any n."""

    plain: str
    layers: Layers | None = None
    columns: tuple[str, ...] = ()
    """For the procedure's option that names columns."""

    @property
    def options(self) -> dict[str, Any]:
        own = find(self.plain.partition(":")[0]).options
        return {option.key: self.columns for option in own if option.is_columns and self.columns}

    @property
    def key(self) -> str:
        return f"{self.plain} in {self.layers.name}" if self.layers else self.plain

    @property
    def name(self) -> str:
        procedure, _, estimator = self.plain.partition(":")
        parts = [_short_name(find(procedure))]
        parts += [f"in {self.layers.name}"] if self.layers else []
        parts += [f"on {listing(self.columns, 3)}"] if self.columns else []
        return " ".join(parts) + (f" with {ESTIMATORS[estimator].short_name}" if estimator else "")


class Strategy(NamedTuple):
    recipe: Recipe
    design: Design
    estimator: Estimator
    selection: Selection
    """The design's, perhaps with another y."""

    @classmethod
    def on(cls, population: Population, n: int, key: "str | Recipe") -> "Strategy":
        if not isinstance(key, str | Recipe):
            raise BadInput("Write a strategy as 'procedure' or 'procedure:estimator'.")
        recipe = Recipe(key) if isinstance(key, str) else key
        procedure, _, estimator = recipe.plain.partition(":")
        made = (
            recipe.layers.design(procedure, population, n)
            if recipe.layers
            else design(procedure, population, n, **recipe.options)
        )
        return cls(
            recipe, made, checked_estimator(made.selection, estimator or None), made.selection
        )

    def with_y(self, y: Floats) -> "Strategy":
        if self.selection.knows_y and y is self.selection.population_y:
            return self
        require_squarable(selection := self.selection.with_y(y))
        return self._replace(selection=selection)

    @property
    def key(self) -> str:
        return self.recipe.key

    @property
    def name(self) -> str:
        return self.recipe.name

    def pairing(self) -> Pairing:
        """With its default variance estimator, which may need a table of πkl."""
        return pairing(self.selection, self.estimator.key)


def _short_name(procedure: Procedure) -> str:
    return procedure.name.removesuffix(" sampling")


def _names() -> dict[str, str]:
    keys = []
    for p in procedures():
        others = [HT, RATIO, *FITTED, *[NOMINAL] * (not p.strict and p.without_replacement)]
        others += [key for key in p.special_estimators if key in ESTIMATORS]
        keys += [p.key, *(f"{p.key}:{key}" for key in others if key != p.estimator)]
    return {key: Recipe(key).name for key in keys}


NAMES = _names()
"""Every strategy that the app offers."""
