"""The list of all procedures, gathered from the modules under `procedures`."""

import importlib
import numbers
import pkgutil
from functools import cache

from .numerics.checks import unknown
from .procedure import Procedure

# Imported now and by name: the public function `procedures` then takes this name for good.
package = importlib.import_module(".procedures", __package__)


Named = str | int | Procedure


@cache
def _gathered() -> tuple[Procedure, ...]:
    found = {
        entry.key: entry
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for entry in vars(importlib.import_module(module.name)).values()
        if isinstance(entry, Procedure)
    }
    return tuple(sorted(found.values(), key=lambda entry: entry.number or 1000))


def procedures() -> list[Procedure]:
    """Every procedure: Brewer and Hanif's fifty in their order, then the others."""
    return list(_gathered())


def find(procedure: Named) -> Procedure:
    """The procedure with this key or number."""
    if isinstance(procedure, Procedure):
        return procedure
    if isinstance(procedure, str | numbers.Integral):
        wanted = str(procedure).strip().lower()
        for entry in _gathered():
            if wanted == entry.key or (entry.number and wanted == str(entry.number)):
                return entry
    hint = "Give a number from 1 to 50, or a key from procedures()."
    raise unknown("procedure", procedure, (entry.key for entry in _gathered()), hint=hint)


def key_of(procedure: Named) -> str | Procedure:
    """One that is not in the catalogue stands for itself."""
    entry = find(procedure)
    return entry.key if entry in _gathered() else entry
