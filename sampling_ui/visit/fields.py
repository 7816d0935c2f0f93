"""The typed values that each part of the app declares in a record of its own, and that `State` holds.

A field belongs to its record, so two parts cannot share one by choosing the same name, and mypy
checks whatever is stored in it.
"""

import csv
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

_Value = TypeVar("_Value")


@dataclass(eq=False)
class Field(Generic[_Value]):
    default: _Value
    link: str = ""
    """Its parameter in the address, if it has one."""
    read: Callable[[str], _Value] | None = None
    """From that parameter's text, unless the default's own type can do that."""
    valid: Callable[[_Value], bool] = lambda value: True
    private: bool = False
    """Whether it may hold the visitor's data, and so goes when that is forgotten."""
    key: tuple[Hashable, ...] = ()

    def __set_name__(self, record: type, name: str) -> None:
        self.key = (name, record.__module__, record.__name__)

    @property
    def name(self) -> str:
        return str(self.key[0])

    def of(
        self,
        *context: Hashable,
        default: _Value | None = None,
        valid: Callable[[_Value], bool] | None = None,
    ) -> Self:
        """One for each context, such as a lesson or a population, which may decide its default."""
        default = self.default if default is None else default
        return replace(self, key=(*self.key, *context), default=default, valid=valid or self.valid)

    def from_link(self, text: str) -> _Value:
        """Raises ValueError or KeyError."""
        usual: Any = flag if isinstance(self.default, bool) else type(self.default)
        value: _Value = (self.read or usual)(text)
        if not self.valid(value):
            raise ValueError(text)
        return value


@dataclass(eq=False)
class Cached(Field[tuple[object, _Value] | None]):
    """Work that is kept for as long as what it was done for stays the same."""

    default: tuple[object, _Value] | None = None
    private: bool = True


def unreadable(parameters: str) -> str:
    return f"Part of this link could not be read ({parameters}), so the default is shown for it."


def flag(text: str) -> bool:
    return {"0": False, "1": True}[text]


def whole_between(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError(text)
        return int(text)

    return read


def among(known: Iterable[str]) -> Callable[[str], str]:
    return {name: name for name in known}.__getitem__


def whole_numbers(text: str) -> list[int]:
    return [int(part) for part in text.split(",") if part]


def link_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if not isinstance(value, tuple | list):
        return str(value)
    # Quoted as in CSV, since a column's name may hold a comma.
    return ",".join(
        '"{}"'.format(part.replace('"', '""')) if {",", '"', "\n"} & set(part) else part
        for part in map(str, value)
    )


def column_list(text: str) -> tuple[str, ...]:
    try:
        return tuple(dict.fromkeys(next(csv.reader([text], strict=True))))
    except csv.Error:
        raise ValueError(text) from None
