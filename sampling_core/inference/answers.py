"""Matching the values that came back from the field to a sample's units."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, distinct_units
from ..numerics.checks import finite_vector
from ..numerics.notation import counted, listing, num
from ..populations.columns import cell_text, folded
from ..populations.groups import cells_of
from ..populations.population import Population

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected

POSITION = "position"
"""The column of a sample's table that tells units apart when their labels do not."""


class Answers(NamedTuple):
    units: Ints
    """The sample's distinct units, in order of selection."""
    y: Floats
    """NaN where there is no answer."""
    notes: list[str]

    @property
    def missing(self) -> Ints:
        return self.units[np.isnan(self.y)]


def matched(
    population: Population,
    units: Ints,
    y: Any,
    collected: Any,
    label: str | int | None,
    reading: Mapping[str, Any],
) -> Answers:
    if collected is None:
        return _given(population, units, y)
    from ..populations.reading.collected import Collected  # slow to import

    wanted = [*(y if isinstance(y, Mapping) else [y]), label]
    table = Collected.read(collected, wanted, reading, whole=label is None)
    return in_table(population, units, table, y, label)


def _given(population: Population, units: Ints, y: Any) -> Answers:
    """`y` is a column of the frame, a dictionary by label, or values in the order of the sample."""
    distinct = distinct_units(units)
    if isinstance(y, str):
        cells = np.asarray(cells_of(population, y, "y"), dtype=object)
        return _merged(population, distinct, distinct, _numbers(cells[distinct]))
    if isinstance(y, Mapping):
        values = _numbers(list(y.values()))
        return _by_label(
            population, distinct, [cell_text(key) for key in y], lambda rows: values[rows]
        )
    values = _numbers(y)
    if len(values) not in (len(units), len(distinct)):
        raise BadInput(
            f"The sample has {counted(len(units), 'unit')}, but there are {len(values):,} values of y. "
            "Give one for each, in the order of sample.units, with NaN for a missing answer."
        )
    return _merged(population, distinct, units if len(values) == len(units) else distinct, values)


def in_table(
    population: Population, units: Ints, table: "Collected", y: Any, label: str | int | None
) -> Answers:
    """`y` is a column of the table, or a dictionary of the values that count as 1."""
    label = label_column(population, table) if label is None else label

    def values(rows: Ints) -> Floats:
        return (table.indicator(y) if isinstance(y, Mapping) else table.numbers(y, rows))[rows]

    by_position = table.name(label) == POSITION != population.roles.get("label")
    labels = table.texts(label).tolist()
    found = _by_label(population, distinct_units(units), labels, values, by_position=by_position)
    return found._replace(notes=[*dict.fromkeys(table.notes), *found.notes])


def label_column(population: Population, table: "Collected") -> int:
    names = [folded(name) for name in table.table.names]
    for name in (population.roles.get("label", "label"), "label", POSITION):
        if folded(name) in names:
            return names.index(folded(name))
    raise BadInput(
        f"Say which column holds the units' labels, with label=. The columns are: {', '.join(table.table.names[:30])}."
    )


def _numbers(values: Any) -> Floats:
    found = finite_vector(values, "y", item="sample unit", may_miss=True)
    if (np.abs(found) > limits.LARGEST_Y).any():
        raise BadInput(
            f"A y is past ±{limits.LARGEST_Y:g}, too large to square for a variance. Give y in larger units."
        )
    return found


def _loosely(label: str) -> str:
    """What survives a spreadsheet: it may add an apostrophe, or drop the zeros of 007."""
    plain = folded(label.removeprefix("'"))
    return plain.lstrip("0") or "0" if plain.isdigit() else plain


def _by_label(
    population: Population,
    distinct: Ints,
    labels: Sequence[str],
    values: Callable[[Ints], Floats],
    *,
    by_position: bool = False,
) -> Answers:
    own = [str(unit + 1) if by_position else population.labels[unit] for unit in distinct.tolist()]
    if twice := [f"'{label[:40]}'" for label, count in Counter(own).items() if count > 1]:
        raise BadInput(
            f"Several units of the sample are labelled {listing(twice)}, so labels cannot tell them apart. "
            f"Match on the column '{POSITION}' of the sample's table."
        )
    unit_of = dict(zip(own, distinct.tolist(), strict=True))
    if strange := set(labels) - unit_of.keys():
        # A loose match must not take the row of another unit of the frame.
        frame = [] if by_position else population.labels
        alike = Counter(map(_loosely, frame or own))
        loose = {key: unit for label, unit in unit_of.items() if alike[key := _loosely(label)] == 1}
        unit_of |= {label: loose[key] for label in strange if (key := _loosely(label)) in loose}
        escaped = {f"'{label}": unit_of[label] for label in own}
        unit_of |= {label: escaped[label] for label in (strange - set(frame)) & escaped.keys()}
    rows = np.array([row for row, label in enumerate(labels) if label in unit_of], dtype=np.intp)
    strangers = [
        f"'{label[:40]}'" if label else "a blank" for label in labels if label not in unit_of
    ]
    if not len(rows):
        raise BadInput(
            f"No label in the answers is that of a sampled unit. The answers have {listing(strangers, 3) or 'none'}; "
            f"the sample has {listing([repr(label[:40]) for label in own], 3)}. Check the column of labels."
        )
    units = np.array([unit_of[labels[row]] for row in rows], dtype=np.intp)
    found = _merged(population, distinct, units, _numbers(values(rows)))
    if strangers:
        one = len(strangers) == 1
        found.notes.append(
            f"{counted(len(strangers), 'row')} of the answers {'matches' if one else 'match'} no sampled unit, and "
            f"{'was' if one else 'were'} not used: {listing(strangers)}."
        )
    if len(again := distinct_units(units[np.bincount(units)[units] > 1])):
        found.notes.append(
            f"The answers have {population.name(*again)} more than once, and each counts once."
        )
    return found


def _merged(population: Population, distinct: Ints, units: Ints, values: Floats) -> Answers:
    y, known = np.full(len(population), np.nan), ~np.isnan(values)
    y[units[known]] = values[known]
    for k in np.flatnonzero(known & (y[units] != values))[:1]:
        raise BadInput(
            f"There are different answers for {population.name(units[k])}: {num(values[k], 10)} and "
            f"{num(y[units[k]], 10)}. Keep the right one."
        )
    return Answers(distinct, y[distinct], [])
