"""The columns that a plan may balance its sample on, or spread it over."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...errors import BadInput
from ...numerics.arrays import Floats, Ints
from ...numerics.space import in_range
from ...populations.groups import variables_in
from ...populations.population import Population
from ..strategies import Strategy
from .needs import as_list

_NEIGHBOURS = 8


class Auxiliaries(NamedTuple):
    balance: tuple[str, ...] = ()
    spread: tuple[str, ...] = ()

    @classmethod
    def checked(
        cls, population: Population, balance: Iterable[str], spread: Iterable[str]
    ) -> "Auxiliaries":
        found = []
        for what, given in (("balance", balance), ("spread", spread)):
            names = as_list(given, what)
            if not all(isinstance(name, str) for name in names):
                raise BadInput(f"Give {what} as the names of columns.")
            found.append(variables_in(population, names, what, places=False).names)
        return cls(*found)

    def strategies(self) -> list[Strategy]:
        """The cube can also catch a trend across the map."""
        balance = tuple(dict.fromkeys(self.balance or self.spread))
        found = [Strategy.named("cube", options={"balance": balance})] if balance else []
        if self.spread:
            found.append(Strategy.named("local-pivotal", options={"spread": self.spread}))
        return found

    def covariates(self, population: Population) -> Floats:
        return variables_in(population, self.balance or self.spread, "balance", places=False).values

    def neighbours(self, population: Population) -> Ints | None:
        """Each unit's nearest few, if there are coordinates."""
        if not self.spread or (N := len(population)) <= _NEIGHBOURS:
            return None
        points = in_range(variables_in(population, self.spread, "spread", places=True).values)
        # A nudge that no distance notices parts the units that share a position.
        points = points + 1e-9 * np.random.default_rng(0).random(points.shape)
        return np.reshape(KDTree(points).query(points, _NEIGHBOURS + 1)[1], (N, -1))[:, 1:]
