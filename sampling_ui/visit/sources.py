"""Where the current population came from: how to name it, link to it and rebuild it in code."""

import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import listing
from sampling_core.planning.remedies import with_floor
from sampling_core.populations.examples import EXAMPLES
from sampling_core.populations.examples.generated import BUENO_CASES
from sampling_core.populations.reading.typed import typed_numbers
from sampling_core.procedure import Case

from .. import text
from .files import OpenFile

LARGEST_SEED = 10**9
MOST_IN_A_LINK = 1_500
"""Characters of sizes, y and labels."""
MOST_IN_A_FILTER = 20_000
_LIGHT_UNITS = 400
_BYTES_A_UNIT = 100
STUDY_CASES = {
    f"bueno-study-{number}": f"{number}: {case.kind}" for number, case in BUENO_CASES.items()
}
_FIRST_CASE = next(iter(STUDY_CASES))
PICKER = {key: entry.title for key, entry in EXAMPLES.items() if key not in STUDY_CASES} | {
    _FIRST_CASE: "Bueno's simulations"
}
"""The examples on offer, with Bueno's thirteen as one."""
RECIPE: dict[str, Any] = {
    "N": 100,
    "shape": "lognormal",
    "skew": 0.8,
    "gamma": 0.75,
    "intercept": 0.0,
    "noise": 0.25,
    "seed": 1,
}


@dataclass(frozen=True, eq=False)
class Source:
    kind: str
    """An example's key, "typed", "generated", "upload" or "floored"."""
    title: str
    about: str
    population: sc.Population
    code: str
    address: Mapping[str, str] | None
    """The link parameters that restore it, or None if a link cannot carry it."""
    modelled: bool = False
    """Whether y comes from a model."""
    file: OpenFile | None = None
    """What it was read from, so that it can be read again with other choices."""
    reading_key: str = ""
    table_bytes: int = 0
    secret: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def key(self) -> str:
        """Visitors share cached results only for populations that a link could rebuild."""
        return (
            repr(sorted(self.address.items())) if self.address else f"{self.secret}{self.modelled}"
        )

    @property
    def bytes(self) -> int:
        """Roughly the memory that it takes."""
        return _BYTES_A_UNIT * len(self.population) + len(self.code) + self.table_bytes

    @property
    def heavy(self) -> bool:
        """Whether work on it takes turns with other visitors'."""
        return len(self.population) > _LIGHT_UNITS

    def script(self, lines: str) -> str:
        """Python that rebuilds the population, and then goes on with `lines`."""
        return f"{self.code}\n{lines}"

    def with_modelled_y(self) -> "Source":
        return replace(
            self,
            population=self.population.with_modelled_y(),
            code=f"{self.code}\npopulation = population.with_modelled_y()",
            address=self.address and {**self.address, "y": "modelled"},
            modelled=True,
        )

    def with_floor(self, floor: float) -> "Source":
        """Sizes below `floor` are raised to it."""
        population = with_floor(self.population, floor)
        if (typed := entered(population, modelled=self.modelled)).address:
            return typed
        return replace(
            self,
            kind="floored",
            title=f"{self.title}, with a floor",
            about=f"{self.about} Sizes below {floor:g} are raised to it.",
            population=population,
            code=f"{self.code}\npopulation = population.using(size=population.size.clip({floor!r}))",
            address=None,
            file=None,
            secret=uuid.uuid4().hex,
        )


def entry_of(kind: str) -> str:
    return _FIRST_CASE if kind in STUDY_CASES else kind


@lru_cache(maxsize=len(EXAMPLES))
def example(key: str) -> Source:
    population, entry = sc.example(key), EXAMPLES[key.lower()]
    return Source(
        kind=key.lower(),
        title=entry.title,
        about=entry.about,
        population=population,
        code=f"population = sc.example({key!r})",
        address={"pop": key.lower()},
    )


def adapted(key: str, roles: Mapping[str, str | None], where: Mapping[str, list[str]]) -> Source:
    """An example with other columns in these roles, and only some of its rows."""
    base = example(key)
    changes: dict[str, Any] = {
        role: name for role, name in roles.items() if name != base.population.roles.get(role, "")
    }
    address = {"pop": base.kind} | {role: name or "none" for role, name in changes.items()}
    if where:
        changes["where"], address["where"] = dict(where), json.dumps(where, ensure_ascii=False)
    if not changes:
        return base
    if not {*where, *filter(None, roles.values())} <= base.population.table.keys():
        raise sc.BadInput("The example has no such column.")
    population = base.population.using(**changes)
    call = ", ".join(f"{name}={text.code(value)}" for name, value in changes.items())
    about = f"{described(population, where)} {base.about}"
    return Source(
        kind=base.kind,
        title=base.title,
        about=about,
        population=population,
        code=f"{base.code}.using({call})",
        address=address,
    )


def adaptation_in(link: Mapping[str, str]) -> tuple[dict[str, str | None], dict[str, list[str]]]:
    """The arguments of `adapted`."""
    roles = {
        role: None if link[role] in ("none", "modelled") and role != "size" else link[role]
        for role in ("size", "y", "label")
        if role in link
    }
    where = json.loads(link.get("where", "{}")[:MOST_IN_A_FILTER])
    if not isinstance(where, dict) or not all(
        isinstance(values, list) and all(isinstance(value, str) for value in values)
        for values in where.values()
    ):
        raise sc.BadInput("The filter is not a list of values for each column.")
    return roles, where


def described(population: sc.Population, where: Mapping[str, list[str]]) -> str:
    roles = population.roles
    y = f", and y is '{roles['y']}'" if "y" in roles else ""
    kept = [
        f"{name} is {listing(values, 4).replace(' and ', ' or ')}" for name, values in where.items()
    ]
    return f"Size is the column '{roles['size']}'{y}." + (
        f" Only rows where {' and '.join(kept)}." if kept else ""
    )


def plain_numbers(values: Floats) -> list[float | int]:
    return [
        int(value) if value.is_integer() and abs(value) < 1e15 else value
        for value in values.tolist()
    ]


def listed(values: Floats, separator: str = ", ") -> str:
    return separator.join(map(str, plain_numbers(values)))


def entered(population: sc.Population, *, modelled: bool = False) -> Source:
    """A population that was typed or edited."""
    numbered = population.labels == tuple(map(str, range(1, len(population) + 1)))
    address, arguments = {"pop": "typed"}, []
    for name, parameter, values in (
        ("size", "sizes", population.size),
        ("y", "y", population.y),
        ("prn", "prn", population.prn),
    ):
        if values is not None:
            address[parameter] = listed(values, ",")
            arguments.append(f"{name}={plain_numbers(values)}")
    if not numbered:
        address["labels"] = "\n".join(population.labels)
        arguments.append(f"labels={text.code(list(population.labels))}")
    if modelled:
        address["modelled"] = "1"
    fits = sum(map(len, address.values())) <= MOST_IN_A_LINK
    code = f"population = sc.Population({', '.join(arguments)})"
    return Source(
        kind="typed",
        title="Typed sizes",
        about="Sizes that were typed, pasted or edited.",
        population=population,
        code=code,
        address=address if fits else None,
        modelled=modelled,
    )


def typed(sizes: str, y: str = "", like: sc.Population | None = None) -> Source:
    """While the number of units stays the same, they keep the labels and random numbers of `like`."""
    size = typed_numbers(sizes)
    labels, prn = (like.labels, like.prn) if like and len(like) == len(size) else (None, None)
    return entered(sc.Population(size, typed_numbers(y, "y value") or None, labels, prn=prn))


def generated(recipe: Mapping[str, Any]) -> Source:
    population = sc.generate_population(**recipe)
    address = {"pop": "generated"} | {f"gen_{name}": str(value) for name, value in recipe.items()}
    about = f"Random {recipe['shape']} sizes, with y from the book's model (1.8.5)."
    return Source(
        kind="generated",
        title="Generated",
        about=about,
        population=population,
        code=f"population = sc.generate_population({text.keywords(recipe)})",
        address=address,
        modelled=True,
    )


def meanings(source: Source) -> tuple[str, ...]:
    """What the units, the size and y are. An example's own words hold only for its usual columns."""
    roles, entry = source.population.roles, EXAMPLES.get(source.kind)
    if entry and entry.meanings and source.key == example(source.kind).key:
        return entry.meanings
    return "units", roles.get("size", "measure of size"), roles.get("y", "y")


def of_case(case: Case) -> Source:
    if isinstance(case.population, str):
        return example(case.population)
    return entered(sc.Population(case.population)).with_modelled_y()


def recipe_in(link: Mapping[str, str]) -> dict[str, Any]:
    recipe = {name: type(usual)(link.get(f"gen_{name}", usual)) for name, usual in RECIPE.items()}
    if recipe["seed"] > LARGEST_SEED:
        raise sc.BadInput(f"The seed must be at most {LARGEST_SEED:,}.")
    return recipe


def from_address(link: Mapping[str, str]) -> Source:
    if link["pop"] == "generated":
        return generated(recipe_in(link))
    if link["pop"] != "typed":
        source = example(link["pop"])
        if source.population.has_own_table:
            source = adapted(source.kind, *adaptation_in(link))
        return (
            source.with_modelled_y()
            if link.get("y") == "modelled" and source.population.y is None
            else source
        )

    def numbers(name: str) -> list[float] | None:
        return (
            [float(value) for value in link[name].split(",")]
            if link.get(name, "modelled") != "modelled"
            else None
        )

    labels = link["labels"].split("\n") if "labels" in link else None
    source = entered(
        sc.Population(numbers("sizes") or [], numbers("y"), labels, prn=numbers("prn")),
        modelled="modelled" in link,
    )
    return source.with_modelled_y() if link.get("y") == "modelled" else source
