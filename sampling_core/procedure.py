"""A procedure's entry in the catalogue: what it is, and how to set it up on a frame."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np

from .errors import BadInput
from .laws.base import Law
from .numerics.arrays import Floats
from .numerics.checks import real_number, require_known, whole_number
from .stepping.tree import Run

SYSTEMATIC = "Systematic"
DRAW_BY_DRAW = "Draw by draw"
REJECTIVE = "Rejective"
WHOLE_SAMPLE = "Whole sample"
OTHERS = "Poisson and others"
SEQUENTIAL_POISSON = "Sequential Poisson"
Q_SAMPLING = "q-sampling"
NEWER = "Newer designs"
FAMILIES = (
    SYSTEMATIC,
    DRAW_BY_DRAW,
    REJECTIVE,
    WHOLE_SAMPLE,
    OTHERS,
    SEQUENTIAL_POISSON,
    Q_SAMPLING,
    NEWER,
)

# How a sample can be rotated: Section 3.8 of the book, and permanent random numbers.
BY_EXHAUSTION = "moving along the list"
BY_DRAW = "replacing the oldest draw"
BY_OVERSAMPLING = "drawing a larger sample"
BY_PERMANENT_NUMBERS = "permanent random numbers"
BY_RANDOM_ORDER = "moving along a shuffled list"

Options = Mapping[str, Any]


class Plan(NamedTuple):
    """Two independent roads to the same p(s): the law, and the steps."""

    law: Law
    run: Run
    q: Floats | None = None
    """What the ratio estimator divides by, if not the normed sizes."""


@dataclass(frozen=True)
class Option:
    key: str
    label: str
    default: Any
    kind: Literal["choice", "flag", "whole", "number", "amounts", "places"] = "choice"
    """The last two are columns of the table. A cluster has the total of its amounts, and the mean of its places."""
    choices: tuple[str, ...] = ()
    takes_array: bool = False
    """Whether an array may stand in for a choice. The procedure checks it."""
    one_for_each_unit: bool = False
    """Whether that array is a plain list, which can be typed in and put in a link."""

    @property
    def is_columns(self) -> bool:
        return self.kind in ("amounts", "places")

    def checked(self, value: Any) -> Any:
        if value is None:
            return self.default
        if self.is_columns:  # they are checked against the population
            return value
        if self.kind == "whole":
            return whole_number(value, self.key, least=0)
        if self.kind == "number":
            return real_number(value, self.key)
        if self.kind == "flag":
            if not isinstance(value, bool | np.bool_):
                raise BadInput(f"{self.key} must be True or False.")
            return bool(value)
        if self.takes_array and not isinstance(value, str):
            return value
        require_known(f"choice of {self.key} called", value, self.choices)
        return value


MINIMUM_REPLACEMENT = Option(
    "minimum_replacement", "Let large units repeat (minimum replacement)", False, "flag"
)
BY_NUMBERS = Option(
    "by_numbers", "Give each unit a random number, and take the smallest", False, "flag"
)


class Case(NamedTuple):
    """A population on which to try a procedure: an example's key, or sizes."""

    population: str | tuple[float, ...]
    n: int
    options: Options = MappingProxyType({})


_USUAL_EXAMPLE = Case("book-9", 3)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Procedure:
    """A way of selecting a sample. `key`, `number`, `name` and `family` are public."""

    key: str
    number: int | None
    name: str
    family: str
    plan: Callable[..., Plan]
    summary: str
    outline: tuple[str, ...]
    reference: str
    applies: str = "Any sizes and any n."
    notes: tuple[str, ...] = ()
    """Where we correct the source, or supply what it leaves out."""

    strict: bool = True
    """Whether every πk equals its target."""
    fixed_size: bool = True
    without_replacement: bool = True
    pairs_only: bool = False
    general: bool = True
    equivalence: str = ""
    rotation: str = ""
    follows_list: bool = False
    """Whether its precision depends on the order of the list."""
    one_pass: bool = False
    """Whether its steps go over the list once, and not once for each draw."""
    eliminates: bool = False
    """Whether it has a step for each unit that is left out."""
    by_hand: bool = False
    """Whether a list and a table of random numbers are enough to carry it out."""

    options: tuple[Option, ...] = ()
    aims: Callable[[Options], bool] = field(default=lambda options: True)
    """Whether it aims at π = nP, and so sets take-all units aside by default."""
    keeps_zeros: bool = False
    """Whether a unit of size zero can be drawn, as long as no unit is set aside."""
    ignores_size: bool = False
    """Whether its target is n/N for every unit."""
    least_n: int = 1
    estimator: str = "horvitz-thompson"
    special_estimators: tuple[str, ...] = ()
    """The estimators and variance estimators that are made for this procedure."""
    rao_factor: float | None = None
    """Its constant in Rao's variance formula for n = 2, the book's (1.8.2)."""

    opens_family: bool = False
    """Whether it is the one to show first of its family. By default the lowest number is."""
    example: Case = _USUAL_EXAMPLE
    homework: Case | None = None
    """In place of the example, if that is too slow to set up for every student."""
    breakdown: Case | None = None
    zero_pair: Case | None = None
    showcases: tuple[tuple[str, Case], ...] = ()
    """Cases on which its picture is at its best, each with an invitation."""

    @property
    def title(self) -> str:
        return self.name if self.number is None else f"{self.number}. {self.name}"

    @property
    def mention(self) -> str:
        return self.name if self.number is None else f"Procedure {self.number} ({self.name})"

    @property
    def year(self) -> int | None:
        """Of the first work in `reference`."""
        found = re.search(r"\b(19|20)\d\d\b", self.reference)
        return int(found[0]) if found else None

    def takes_permanent_numbers(self, options: Options) -> bool:
        """Whether it draws by a number that each unit may keep for life, so that births and deaths disturb no other unit."""
        return self.rotation == BY_PERMANENT_NUMBERS or bool(options.get(BY_NUMBERS.key))

    def __repr__(self) -> str:
        return f"<Procedure {self.key!r}: {self.title}>"


def procedure(
    number: int | None, key: str, name: str, family: str, **entry: Any
) -> Callable[[Callable[..., Plan]], Procedure]:
    """Turns `plan(frame, **options)` into a catalogue entry."""
    if entry.get("pairs_only"):
        entry = {"applies": "Any sizes, with n = 2.", "example": Case("book-4", 2), **entry}
        entry["least_n"] = 2
    return lambda plan: Procedure(
        number=number, key=key, name=name, family=family, plan=plan, **entry
    )


def never(options: Options) -> bool:
    return False


def unless_units_repeat(options: Options) -> bool:
    return not options[MINIMUM_REPLACEMENT.key]
