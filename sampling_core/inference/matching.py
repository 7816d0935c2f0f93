"""Matching the rows that came back from the field to a sample's units."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import thresholds
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, distinct_units, padded
from ..numerics.notation import counted, listing, num
from ..populations.columns import folded
from ..populations.population import Population
from ..schemes.base import Scheme

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected

POSITION = "position"
"""The column of a sample's table that tells units apart when their labels do not."""
_ANOTHER_SAMPLE = " Check that the answers and the survey file belong to the same sample."


class Drawn(NamedTuple):
    selection: Scheme
    hits: Ints
    """The sample's units in order of selection, with repeats."""

    @property
    def population(self) -> Population:
        return self.selection.population

    def by_chance(self, units: Ints) -> Ints:
        return np.setdiff1d(units, self.selection.certain)

    def overlap(self) -> float:
        """About what share of the units drawn by chance another draw would hold too."""
        pi = self.selection.in_population(self.selection.rough_pi)
        return float(pi[self.by_chance(self.hits)].mean())


class Matched(NamedTuple):
    units: Ints
    """A row for each distinct unit, or for each hit if the hits of a unit have different answers."""
    y: Floats
    """NaN where there is no answer."""
    source: Ints
    """Each row's place among the answers, or −1 if it has none."""
    notes: list[str]


class WrongFile(BadInput):
    pass


def label_column(population: Population, table: "Collected") -> int:
    names = [folded(name) for name in table.table.names]
    for name in (population.roles.get("label", "label"), "label", POSITION):
        if folded(name) in names:
            return names.index(folded(name))
    raise BadInput(
        f"Say which column holds the units' labels, with label=. The columns are: {', '.join(table.table.names[:30])}."
    )


def loosely(label: str) -> str:
    """What survives a spreadsheet: it may add an apostrophe, or drop the zeros of 007."""
    plain = folded(label.removeprefix("'"))
    return plain.lstrip("0") or "0" if plain.isdigit() else plain


def in_table(
    drawn: Drawn, table: "Collected", label: str | int, values: Callable[[Ints], Floats]
) -> Matched:
    by_position = table.name(label) == POSITION != drawn.population.roles.get("label")
    return by_label(drawn, table.texts(label).tolist(), values, by_position=by_position)


def by_label(
    drawn: Drawn,
    labels: Sequence[str],
    values: Callable[[Ints], Floats],
    *,
    by_position: bool = False,
) -> Matched:
    """`values` reads the answers in some of the rows. Those of other units need not be readable."""
    population, distinct = drawn.population, distinct_units(drawn.hits)
    own = [str(unit + 1) if by_position else population.labels[unit] for unit in distinct.tolist()]
    if twice := [f"'{label[:40]}'" for label, count in Counter(own).items() if count > 1]:
        raise BadInput(
            f"Several units of the sample are labelled {listing(twice)}, so labels cannot tell them apart. "
            f"Match on the column '{POSITION}' of the sample's table."
        )
    unit_of = dict(zip(own, distinct.tolist(), strict=True))
    alike = Counter[str]()
    if strange := set(labels) - unit_of.keys():
        # A loose match must not take the row of another unit of the frame.
        frame = list(map(str, range(1, len(population) + 1))) if by_position else population.labels
        alike.update(map(loosely, frame))
        loose = {key: unit for label, unit in unit_of.items() if alike[key := loosely(label)] == 1}
        unit_of |= {label: loose[key] for label in strange if (key := loosely(label)) in loose}
        escaped = {f"'{label}": unit_of[label] for label in own}
        unit_of |= {label: escaped[label] for label in (strange - set(frame)) & escaped.keys()}
    rows = np.array([row for row, label in enumerate(labels) if label in unit_of], dtype=np.intp)
    strangers = [label for label in labels if label not in unit_of]
    shown = [f"'{label[:40]}'" if label else "a blank" for label in strangers]
    if not len(rows):
        raise WrongFile(
            f"No label in the answers is that of a sampled unit, so this looks like the wrong file. The answers have "
            f"{listing(shown, 3) or 'none'}; the sample has {listing([repr(label[:40]) for label in own], 3)}. "
            "Check the column of labels, and that the answers come from this sample."
        )
    units = np.array([unit_of[labels[row]] for row in rows], dtype=np.intp)
    others = len(alike.keys() & map(loosely, strangers))
    _require_the_right_file(drawn, units, set(strangers) - {""}, others, shown)
    found = merged(drawn, units, values(rows))
    if strangers:
        one = len(strangers) == 1
        found.notes.append(
            f"{counted(len(strangers), 'row')} of the answers {'matches' if one else 'match'} no sampled unit, and "
            f"{'was' if one else 'were'} not used: {listing(shown)}."
            + (_ANOTHER_SAMPLE if others and len(np.unique(units)) < len(distinct) else "")
        )
    surplus = np.bincount(units)[units] > np.bincount(drawn.hits)[units]
    if len(again := distinct_units(units[surplus])):
        found.notes.append(
            f"The answers have {population.name(*again)} more than once, and each counts once."
        )
    return found._replace(source=padded(rows, -1)[found.source])


def _require_the_right_file(
    drawn: Drawn, units: Ints, strangers: set[str], in_frame: int, shown: list[str]
) -> None:
    """Take-all units prove nothing, since every sample has them. A register that covers the sample is no wrong file."""
    found, wanted = len(drawn.by_chance(units)), len(drawn.by_chance(drawn.hits))
    if found >= thresholds.COVERS_THE_SAMPLE * wanted:
        return
    # Two large samples share many units, so ask whether the file is nearer to another draw than to this one.
    is_another = in_frame >= thresholds.FEWEST_STRANGERS and (
        in_frame / (in_frame + found) > (1 - drawn.overlap()) / 2
    )
    if is_another or len(strangers) > found:
        matching = len(np.unique(units))
        raise WrongFile(
            f"This looks like the wrong file: {len(strangers):,} of the {len(strangers) + matching:,} units in the answers are "
            f"not in this sample ({listing(shown, 4)}). Check that the answers and the survey file belong to the "
            "same sample, and that the right column holds the labels. If they do, delete the rows of units that were not drawn."
        )


def merged(drawn: Drawn, units: Ints, values: Floats) -> Matched:
    """One answer serves all the hits of its unit. A unit with several hits may also have an answer for each."""
    N, distinct, known = len(drawn.population), distinct_units(drawn.hits), ~np.isnan(values)
    source = np.full(N, -1)
    source[units] = np.arange(len(units))
    source[units[known]] = np.flatnonzero(known)
    y = padded(values, np.nan)
    differing = np.flatnonzero(known & (y[source[units]] != values))
    if not len(differing):
        return Matched(distinct, y[source[distinct]], source[distinct], [])
    hits, answers = np.bincount(drawn.hits, minlength=N), np.bincount(units[known], minlength=N)
    for k in differing[(answers > hits)[units[differing]]][:1]:
        unit = units[k]
        times = (
            f" It was drawn {hits[unit]} times, and has {answers[unit]} answers."
            if hits[unit] > 1
            else ""
        )
        raise BadInput(
            f"There are different answers for {drawn.population.name(unit)}: {num(values[k], 10)} and "
            f"{num(y[source[unit]], 10)}.{times} Keep the right {'ones' if times else 'one'}."
        )
    own = source[drawn.hits]
    for unit in np.unique(units[np.bincount(units)[units] > 1]).tolist():
        rows, places = np.flatnonzero(units == unit), np.flatnonzero(drawn.hits == unit)
        rows = rows[np.argsort(~known[rows], kind="stable")]
        own[places] = np.append(rows, np.full(len(places), -1))[: len(places)]
    return Matched(drawn.hits, y[own], own, [])
