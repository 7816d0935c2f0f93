"""Names of groups that differ only in how they were typed, such as Retail and retail."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..numerics.notation import counted, listing
from .columns import answer_key, cell_text, find_column
from .groups import Column, column_names_in, ranked
from .population import Population


class Respelled(NamedTuple):
    population: Population
    notes: tuple[str, ...]


def spelled_alike(names: Sequence[str]) -> list[list[int]]:
    """The places of those that differ only in case, spacing or a full stop."""
    spellings: dict[str, list[int]] = {}
    for place, name in enumerate(names[: limits.GROUPS]):
        spellings.setdefault(answer_key(name), []).append(place)
    return [own for own in spellings.values() if len(own) > 1]


def respelled(
    population: Population, strata: Column | None, known: Collection[str] = ()
) -> Respelled:
    """With one spelling for each group in the columns `strata`: a `known` one, or else the commonest.

    Names that are both known stay apart.
    """
    table, notes = dict(population.table), []
    for wanted in column_names_in(population, strata) if population.has_own_table else ():
        name = list(table)[find_column(wanted, list(table))]
        keys, places = ranked(table[name])
        if len(keys) > limits.GROUPS:  # the design refuses so many
            continue
        names, counts = list(map(cell_text, keys)), np.bincount(places)
        meant = _meant(names, counts, known)
        if slips := [k for k, own in enumerate(meant) if own != names[k]]:
            spellings = [keys[k] if own == names[k] else own for k, own in enumerate(meant)]
            table[name] = np.array(spellings, dtype=object)[places]
            told = [
                f"'{names[k][:30]}' ({counted(int(counts[k]), 'row')}) was read as '{meant[k][:30]}'"
                for k in slips
            ]
            notes.append(
                f"In the column '{name}', {listing(told, 4)}. If they are different groups, give them names "
                "that differ in more than capitals, spaces or a full stop."
            )
    return Respelled(population.with_table(table) if notes else population, tuple(notes))


def _meant(names: list[str], counts: np.ndarray, known: Collection[str]) -> list[str]:
    usual = {answer_key(name): name for name in known}
    for own in spelled_alike(names):
        commonest = max(own, key=lambda k: (names[k] in known, counts[k]))
        key = answer_key(names[commonest])
        if names[commonest] in known or key not in usual:
            usual[key] = names[commonest]
    return [name if name in known else usual.get(answer_key(name), name) for name in names]
