"""The study variables, or proxies for them, that a plan is for."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import BadInput
from ..numerics.arrays import Floats
from ..populations.population import Population

MOST_VARIABLES = 12


class Variable(NamedTuple):
    name: str
    population: Population
    """With this variable for its y."""

    @property
    def y(self) -> Floats:
        assert self.population.y is not None
        return self.population.y


def variables_of(population: Population, y: Any) -> list[Variable]:
    """`y` is a column's name, a value for each unit, or a list or dictionary of those. None is the population's own."""
    if y is None:
        return (
            [] if population.y is None else [Variable(population.roles.get("y", "y"), population)]
        )
    if isinstance(y, Mapping) or hasattr(y, "columns"):
        given = {str(name): one for name, one in y.items()}
    elif isinstance(y, list | tuple) and all(hasattr(one, "__len__") for one in y):
        given = {one if isinstance(one, str) else f"y{k}": one for k, one in enumerate(y, 1)}
    else:
        given = {y if isinstance(y, str) else "y": y}
    if len(given) > MOST_VARIABLES:
        raise BadInput(
            f"There are {len(given):,} study variables, and the limit is {MOST_VARIABLES}. Keep those that matter most."
        )
    found = ((name, one, population.using(y=one)) for name, one in given.items())
    return [Variable(own.roles["y"] if one is name else name, own) for name, one, own in found]
