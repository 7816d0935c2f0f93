"""Numbers and lists as they appear in sentences and in LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .arrays import Floats


def num(value: float, digits: int = 4) -> str:
    """About four significant digits, and never a bare 1 for a probability just short of it."""
    if abs(value) >= 10**digits and abs(value) < 1e15:
        return f"{value:,.0f}"
    text = f"{value + 0.0:.{digits}g}"
    if abs(value) >= 1e4 and "e" not in text:
        return f"{value:,.{digits}g}"
    if text == "1" and abs(value - 1) > 1e-14 and digits < 15:
        return num(value, digits + 1)
    return text


def percent(share: float, digits: int = 2) -> str:
    """To a few significant digits, and without an exponent where a reader would not expect one."""
    return f"{num(float(f'{100 * share:.{digits}g}'), 6)}%"


def tex(value: float, digits: int = 4) -> str:
    mantissa, _, exponent = num(value, digits).replace(",", "{,}").partition("e")
    return rf"{mantissa}\times 10^{{{int(exponent)}}}" if exponent else mantissa


def signed_tex(value: float, digits: int = 4) -> str:
    """Like `tex`, in brackets if negative, for use after an operator."""
    return f"({tex(value, digits)})" if value < 0 else tex(value, digits)


def power_tex(value: float, power: int, digits: int = 4) -> str:
    """In brackets if it has a sign or a power of ten, since LaTeX refuses two powers in a row."""
    base, raised = tex(value, digits), power if power < 10 else f"{{{power}}}"
    return f"({base})^{raised}" if value < 0 or "^" in base else f"{base}^{raised}"


def frac(top: float | str, bottom: float | str) -> str:
    parts = [part if isinstance(part, str) else tex(part) for part in (top, bottom)]
    return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"


def first_of(
    terms: Sequence[Any] | Floats, most: int, joiner: str, write: Callable[[Any], str] = tex
) -> str:
    """The first few terms in LaTeX, and dots for any others."""
    shown = joiner.join(map(write, terms[:most]))
    return rf"{shown}{joiner}\dots" if len(terms) > most else shown


def listing(names: Sequence[str], most: int = 6) -> str:
    """'a, b and c', cut short after `most` names."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{'th' if place % 100 in (11, 12, 13) else ending}"


def capital(name: str) -> str:
    """For the start of a sentence. A name that is a user's own label stays as it is."""
    ours = name.startswith(("unit", "cluster", "stratum", "row", "line", "subsample"))
    return name[0].upper() + name[1:] if ours else name


def with_noun(words: str, noun: str, labels: Iterable[str] = ()) -> str:
    """Our own words about units, said of something else. The `labels` in them stay as they are."""
    kept = sorted((label for label in labels if label in words), key=len, reverse=True)
    pattern = "|".join([*map(re.escape, kept), r"\b(?P<own>[Uu]nit)(?=s?\b)"])
    spelling = {"unit": noun, "Unit": noun.capitalize()}
    return re.sub(pattern, lambda found: spelling.get(found["own"], found[0]), words)


def braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"
