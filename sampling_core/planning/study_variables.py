"""The study variables, or proxies for them, that a plan is for."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..errors import BadInput
from ..inference.question import is_indicator
from ..numerics.arrays import Floats, Ints
from ..numerics.notation import num, percent
from ..populations.columns import answer_key, cell_text
from ..populations.groups import cells_of, ranked
from ..populations.population import Population
from ..populations.reading.meanings import YES_AND_NO

MOST_VARIABLES = 12
_SPELLINGS = 8
_ONE_OR_ZERO = YES_AND_NO | {"1": 1.0, "0": 0.0}


class Variable(NamedTuple):
    name: str
    population: Population
    """With this variable for its y, unless it is a proportion that is only guessed."""
    share: float | None = None
    """For a proportion: the share of units that say yes."""

    @property
    def y(self) -> Floats:
        assert self.population.y is not None
        return self.population.y

    @property
    def is_guessed(self) -> bool:
        return self.population.y is None

    @property
    def in_words(self) -> str:
        """What is estimated."""
        if self.share is None:
            return f"the total of {self.name}"
        return self.name if self.is_guessed else f"the share of yes in {self.name}"

    @property
    def total(self) -> float:
        """Without its sign, and zero if only rounding is left."""
        if self.share is not None:
            return self.share * len(self.population)
        total = abs(math.fsum(self.y))
        return total if total > 1e-12 * np.abs(self.y).sum() else 0.0


def variables_of(population: Population, y: Any, proportion: Any = None) -> list[Variable]:
    """`y` is a column's name, a value for each unit, or a list or dictionary of those.

    None is the population's own, unless there is a `proportion`: a share, a column of yes and no, or a list of those.
    """
    several = isinstance(proportion, list | tuple)
    shares = list(proportion) if several else [one for one in [proportion] if one is not None]
    if y is None and not shares and population.y is not None:
        return [Variable(population.roles.get("y", "y"), population)]
    given = {} if y is None else _by_name(y)
    if (count := len(given) + len(shares)) > MOST_VARIABLES:
        raise BadInput(
            f"There are {count:,} study variables, and the limit is {MOST_VARIABLES}. Keep those that matter most."
        )
    require_no_blanks(population, given.values())
    found = ((name, one, population.using(y=one)) for name, one in given.items())
    totals = [Variable(own.roles["y"] if one is name else name, own) for name, one, own in found]
    return totals + [_proportion(population, one) for one in shares]


def require_no_blanks(population: Population, ys: Iterable[Any]) -> None:
    for name in ys:
        if isinstance(name, str) and len(blank := blanks_in(population, name)):
            raise BadInput(
                f"The column '{name}' is blank for {population.name(*blank)}. To plan on it, every unit needs a value. "
                "A rough guess will do: fill them in, and load the frame again. Or plan without this column."
            )


def blanks_in(population: Population, name: str) -> Ints:
    """The units that have no value in a column of numbers."""
    is_column = population.has_own_table and name in population.column_names
    cells = np.asarray(cells_of(population, name, "y") if is_column else [])
    return np.flatnonzero(np.isnan(cells) if cells.dtype.kind == "f" else [])


def _by_name(y: Any) -> dict[str, Any]:
    if isinstance(y, Mapping) or hasattr(y, "columns"):
        return {str(name): one for name, one in y.items()}
    if isinstance(y, list | tuple) and all(hasattr(one, "__len__") for one in y):
        return {one if isinstance(one, str) else f"y{k}": one for k, one in enumerate(y, 1)}
    return {y if isinstance(y, str) else "y": y}


def _proportion(population: Population, given: Any) -> Variable:
    if isinstance(given, str):
        if (y := yes_or_no(population, given)) is None:
            raise BadInput(
                f"The column '{given}' cannot stand for a proportion: it must hold both yes and no, or both 1 and 0, "
                "and nothing else. Give the share that you expect in its place, such as 0.3."
            )
        return Variable(given, population.using(y=y), float(y.mean()))
    if not isinstance(given, Real) or not 0 < float(given) < 1:
        shown = f", but it is {num(float(given))}" if isinstance(given, Real) else ""
        raise BadInput(
            f"A proportion must be a column's name, or lie between 0 and 1, such as 0.3 for 30%{shown}."
        )
    return Variable(
        f"a share of about {percent(float(given))}", population.using(y=None), float(given)
    )


def yes_or_no(population: Population, name: str) -> Floats | None:
    """The column as 1 and 0, if it holds both and nothing else."""
    cells = cells_of(population, name, "proportion")
    if len(set(map(str, cells[:200]))) > _SPELLINGS:
        return None
    keys, places = ranked(cells)
    meanings = np.array([_ONE_OR_ZERO.get(answer_key(cell_text(key)), 2.0) for key in keys])
    return meanings[places] if is_indicator(meanings) and np.ptp(meanings) else None
