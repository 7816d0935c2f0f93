"""Validation of the arguments that several public functions share."""

import difflib
import numbers
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput
from .arrays import Floats
from .notation import num
from .streams import seeded

Seed = int | np.random.Generator | None


def whole_number(value: object, name: str, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not _is_whole(value):
        raise BadInput(f"{name} must be a whole number, but it is {_shown(value)}.")
    whole = int(value) if isinstance(value, numbers.Integral) else int(float(value))
    if whole < least:
        raise BadInput(f"{name} must be at least {least}, but it is {whole}.")
    return whole


def _is_whole(value: numbers.Real) -> bool:
    return isinstance(value, numbers.Integral) or float(value).is_integer()


def real_number(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise BadInput(f"{name} must be a number, but it is {_shown(value)}.")
    if not np.isfinite(float(value)):
        raise BadInput(f"{name} must be finite, but it is {value}.")
    return float(value)


def finite_vector(
    values: ArrayLike, name: str, *, item: str = "unit", may_miss: bool = False
) -> Floats:
    """A fresh vector of floats. An error names the first entry that is not a finite number."""
    raw = np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    if raw.ndim != 1:
        raise BadInput(f"Give the {name} of each {item} as one flat list of numbers.")
    if raw.dtype.kind in "iufb":
        vector = raw.astype(float)
    else:
        vector = np.array(
            [_entry(value, f"The {name} of {item} {k + 1}") for k, value in enumerate(raw)]
        )
    if np.ma.isMaskedArray(values):
        vector[np.ma.getmaskarray(values)] = np.nan
    for k in np.flatnonzero(np.isinf(vector) if may_miss else ~np.isfinite(vector))[:1]:
        fault = "missing" if np.isnan(vector[k]) else "infinite"
        raise BadInput(f"The {name} of {item} {k + 1} is {fault}. Give it a finite number.")
    return vector


def _entry(value: object, whose: str) -> float:
    if value is None or type(value).__name__ == "NAType":
        return np.nan
    try:
        if not isinstance(value, str | bytes | complex):
            return float(value)  # type: ignore[arg-type]
    except OverflowError:
        return np.inf
    except (TypeError, ValueError):
        pass
    raise BadInput(f"{whose} is {_shown(value)}, which is not a number.")


def unit_interval(uniforms: ArrayLike) -> Floats:
    values = finite_vector(uniforms, "value", item="random number")
    for k in np.flatnonzero((values < 0) | (values >= 1))[:1]:
        raise BadInput(
            f"Random number {k + 1} is {num(values[k])}. It must be at least 0 and below 1."
        )
    return values


def checked_gamma(gamma: float) -> float:
    if not 0 <= real_number(gamma, "gamma") <= 2:
        raise BadInput(f"gamma must lie between 0 and 2, but it is {gamma}.")
    return gamma


def generator(rng: Seed) -> np.random.Generator:
    if isinstance(rng, np.random.Generator):
        return rng
    if rng is None or isinstance(rng, np.random.SeedSequence):
        return seeded(rng)
    return seeded(whole_number(rng, "The seed", least=0))


def require_known(what: str, given: object, known: Collection[str], *, hint: str = "") -> None:
    if not isinstance(given, str) or given not in known:
        raise unknown(what, given, known, hint=hint)


def unknown(what: str, given: object, known: Iterable[str], *, hint: str = "") -> BadInput:
    """The error for a key that is not in a list, with the nearest one if there is one."""
    keys = list(known)
    near = difflib.get_close_matches(str(given).lower(), keys, n=1)
    guess = f" Did you mean '{near[0]}'?" if near else ""
    way_out = hint or f"Choose from: {', '.join(keys)}."
    return BadInput(f"There is no {what} {_shown(given)}.{guess} {way_out}")


def _shown(value: object) -> str:
    text = f"'{value}'" if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else text[:39] + "…"
