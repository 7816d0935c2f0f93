"""Finding each household's cluster, from its number or from its village's name."""

import re
import unicodedata
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ... import thresholds
from ...errors import BadInput
from ...numerics.arrays import Ints
from ...numerics.notation import counted, listing
from ...populations.columns import cell_text, folded, words_of
from ...populations.nesting import group_columns, is_named_as_an_area
from ..matching import POSITION, WrongFile, loosely
from ..question import Heading
from .visits import NUMBER, Visits

if TYPE_CHECKING:
    from ...populations.reading.collected import Collected

_COLUMNS_SEARCHED = 100
_RESPELLED = re.compile(r"\d{1,9}([.,]0+|([.,]\d+)?[eE]\+0\d)", re.ASCII)
_CLUSTER = re.compile(r"(cluster|psu|hit)( (id|no|nr|num|number))?")


class Placed(NamedTuple):
    cluster: Ints
    """Each row's place among the visits."""
    pooled: Ints
    """The same, but with one place for all hits of a village where the table does not tell them apart."""
    columns: list[int]
    """Those that say where a household is, and so cannot have decided who was asked."""
    notes: list[str]


def column_called(table: "Collected", name: str) -> int | None:
    names = [words_of(own) for own in table.table.names[: len(table.table.columns)]]
    return names.index(words_of(name)) if words_of(name) in names else None


def _village_column(visits: Visits, table: "Collected") -> int | None:
    return column_called(table, visits.population.roles.get("label", "label"))


def _number_column(table: "Collected") -> int | None:
    if (ours := column_called(table, NUMBER)) is not None:
        return ours
    names = table.table.names[: len(table.table.columns)]
    return next((k for k, name in enumerate(names) if _CLUSTER.fullmatch(words_of(name))), None)


def cluster_column(visits: Visits, table: "Collected") -> int:
    """Our own numbers are surest, and then the village's name. A team's own numbers may mean anything."""
    likely = column_called(table, NUMBER), _village_column(visits, table), _number_column(table)
    for column in (*likely, column_called(table, POSITION)):
        if column is not None:
            return column
    raise BadInput(
        f"Say which column holds each household's cluster number or village (label=...). The columns are: {', '.join(table.table.names[:30])}."
    )


def _key(name: str) -> str:
    """A whole number may come back from a spreadsheet as 7.0 or 7E+00."""
    plain = unicodedata.normalize("NFKC", name)
    if _RESPELLED.fullmatch(plain):
        plain = cell_text(float(plain.replace(",", ".")))
    return loosely(plain)


def _keys(table: "Collected", column: int) -> list[str]:
    names, places = table.groups(column)
    keys = list(map(_key, names))
    return [keys[place] for place in places.tolist()]


class _Placer:
    def __init__(self, visits: Visits, table: "Collected", column: int) -> None:
        self.visits, self.table, self.column = visits, table, column
        self.keys, self.notes = _keys(table, column), list[str]()
        self.villages = [_key(label) for label in visits.population.labels_of(visits.units)]
        population = visits.population
        shared = {
            name: own
            for name in group_columns(population)
            if name != population.roles.get("label")
            and (own := self._counterpart(name)) is not None
        }
        self.shared = dict(sorted(shared.items(), key=lambda one: not is_named_as_an_area(one[0])))
        """The frame's other columns that the table has too, the likeliest districts first."""
        places = column, _village_column(visits, table), _number_column(table), *shared.values()
        listed = column_called(table, population.roles.get("size", "size"))
        self.used = [own for own in (*places, listed) if own is not None]

    def _counterpart(self, name: str) -> int | None:
        """The table's column of that name. The districts may also stand under another heading."""
        if (own := column_called(self.table, name)) is not None or not is_named_as_an_area(name):
            return own
        ours, table = set(self._in_frame(name)), self.table.table
        for k, column in enumerate(table.columns[:_COLUMNS_SEARCHED]):
            if k not in table.numeric and len(values := column.text.unique()) <= 4 * len(ours):
                theirs = set(map(_key, values.to_pylist())) - {""}
                if len(theirs) > 1 and theirs <= ours:
                    return k
        return None

    def _in_frame(self, name: str) -> list[str]:
        cells = self.visits.population.rows(self.visits.units)[name]
        return [_key(cell_text(cell)) for cell in cells]

    def placed(self) -> Placed:
        name, own = self.table.name(self.column), _village_column(self.visits, self.table)
        known = set(self.villages)
        as_names = sum(key in known for key in self.keys)
        are_numbers = all(key.isascii() and key.isdigit() for key in self.keys if key)
        if folded(name) == POSITION and self.column != own:
            return self._by_village([(str(unit + 1),) for unit in self.visits.units], [self.keys])
        if self.column != own and (
            words_of(name) == words_of(NUMBER) or (are_numbers and as_names < len(self.keys))
        ):
            cluster = self._by_number()
            return Placed(cluster, cluster, self.used, self.notes)
        return self._by_name()

    def _refuse_strangers(self, found: Ints, what: str, way_out: str) -> None:
        if len(rows := np.flatnonzero(found < 0)):
            texts = self.table.texts(self.column).iloc[rows].unique()
            shown = listing([f"'{text[:30]}'" if text else "a blank" for text in texts[:50]], 4)
            fault = f"The column '{self.table.name(self.column)}' has {shown} in {self.table.rows(rows)}, but the list of clusters has no such {what}."
            if len(rows) > thresholds.ANOTHER_LIST * len(found):
                raise WrongFile(
                    f"{fault} Check that this is the right column, and that the answers and the survey file belong to the same sample."
                )
            raise BadInput(f"{fault} {way_out}")

    def _by_number(self) -> Ints:
        visits = self.visits
        numbers = {str(k + 1): k for k in range(len(visits))}
        cluster = np.array([numbers.get(key, -1) for key in self.keys], dtype=np.intp)
        self._refuse_strangers(
            cluster, "number", f"Its numbers run from 1 to {len(visits):,}: correct the table."
        )
        areas = filter(is_named_as_an_area, self.shared)
        checks = [(self.shared[name], self._in_frame(name)) for name in areas][:1]
        for own, ours in checks:
            cluster = self._renumbered(cluster, own, ours)
        if (village := _village_column(visits, self.table)) is not None:
            checks.append((village, self.villages))
        for own, ours in checks:
            self._compare(cluster, own, ours)
        self._require_one_cluster_a_number(cluster)
        return cluster

    def _require_one_cluster_a_number(self, cluster: Ints) -> None:
        visits, m = self.visits, self.visits.asked.per_cluster
        rows = np.bincount(cluster, minlength=len(visits))
        empty, usual = np.mean(rows[~visits.is_reserve] == 0), float(np.median(rows[rows > 0]))
        if usual > m and empty > thresholds.ANOTHER_LIST:
            raise BadInput(
                f"Most cluster numbers have about {usual:,.0f} rows, where {m:,} were planned, and many have none. So the numbers may start "
                "again in each district. Add a column with each household's district, named as in the list of villages."
            )

    def _renumbered(self, cluster: Ints, column: int, ours: list[str]) -> Ints:
        """Teams may count their clusters from 1 in each district."""
        theirs = _keys(self.table, column)
        if len(self._differing(cluster, theirs, ours)) <= thresholds.ANOTHER_LIST * len(cluster):
            return cluster
        seen, places = Counter[str](), {}
        for k, district in enumerate(ours):
            places[district, seen[district]] = k
            seen[district] += 1
        anew = np.array([places.get(one, -1) for one in zip(theirs, cluster.tolist(), strict=True)])
        if (anew < 0).any():
            return cluster
        self.notes.append(
            f"The cluster numbers start again from 1 in each '{self.table.name(column)}'. They were taken to follow the order of "
            "the list of clusters there, with its reserves last."
        )
        return anew

    @staticmethod
    def _differing(cluster: Ints, theirs: list[str], ours: list[str]) -> Ints:
        pairs = zip(theirs, cluster.tolist(), strict=True)
        return np.flatnonzero([bool(key) and key != ours[k] for key, k in pairs])

    def _compare(self, cluster: Ints, column: int, ours: list[str]) -> None:
        if not len(rows := self._differing(cluster, _keys(self.table, column), ours)):
            return
        name, first = self.table.name(column), int(rows[0])
        fault = (
            f"The cluster number and '{name}' disagree with the list of clusters in {self.table.rows(rows)}. For example, the table has "
            f"'{self.table.texts(column).iloc[first][:30]}' for {self.visits.named(cluster[rows[:1]])}."
        )
        if len(rows) > thresholds.ANOTHER_LIST * len(cluster):
            raise WrongFile(
                f"{fault} Check that the answers and the survey file belong to the same sample. If the teams used numbers of their own, "
                "go by the column of village names instead."
            )
        self.notes.append(f"{fault} The numbers were used: check that they are right.")

    def _by_name(self) -> Placed:
        ours, theirs = [self.villages], [self.keys]
        everywhere = [_key(label) for label in self.visits.population.labels]
        copies = Counter(everywhere)
        if any(copies[village] > 1 for village in self.villages):
            for name, own in list(self.shared.items())[:3]:
                if len(ours) == 1 or self._twins(list(zip(*ours, strict=True))):
                    ours.append(self._in_frame(name))
                    theirs.append(_keys(self.table, own))
        keys = list(zip(*ours, strict=True))
        if twins := self._twins(keys):
            raise BadInput(
                f"Different villages have the same name, as for {self.visits.named(np.array(twins[:2]))}, so names cannot tell them apart. "
                f"Add the district to the table, under the same heading as in the list of villages, or add the column '{NUMBER}' of the list of clusters."
            )
        return self._by_village(keys, theirs)

    def _twins(self, keys: list[tuple[str, ...]]) -> list[int]:
        """Two hits of different villages with the same key, if there are any."""
        first: dict[tuple[str, ...], int] = {}
        for k, key in enumerate(keys):
            if self.visits.units[first.setdefault(key, k)] != self.visits.units[k]:
                return [first[key], k]
        return []

    def _by_village(self, ours: list[tuple[str, ...]], theirs: list[list[str]]) -> Placed:
        hits = defaultdict(list)
        for k, key in enumerate(ours):
            hits[key].append(k)
        rows = zip(*theirs, strict=True)
        pooled = np.array([hits[key][0] if key in hits else -1 for key in rows], dtype=np.intp)
        self._refuse_strangers(
            pooled,
            "village",
            "Correct the spelling, or take out the rows of villages that were not drawn.",
        )
        cluster, other, shared = pooled.copy(), _number_column(self.table), 0
        marks = None if other in (None, self.column) else self.table.groups(other or 0)[1]
        for own in (np.array(own) for own in hits.values() if len(own) > 1):
            if not len(members := np.flatnonzero(pooled == own[0])):
                continue
            told = None if marks is None else np.unique(marks[members], return_inverse=True)[1]
            main = int(np.count_nonzero(~self.visits.is_reserve[own]))
            if told is not None and max(main, 2) <= told.max() + 1 <= len(own):
                pooled[members] = cluster[members] = own[told]
                continue
            filled = round(len(members) / self.visits.asked.per_cluster + 0.25)
            count = min(max(main, filled, 1), len(own), len(members))
            cluster[members] = own[np.arange(len(members)) * count // len(members)]
            shared += count > 1
        if shared:
            self.notes.append(
                f"The table does not say which cluster a household belongs to in {counted(shared, 'village')} with more than one. Their rows were "
                "shared out in the order of the table. That changes no estimate, but can change its interval a little."
            )
        return Placed(cluster, pooled, self.used, self.notes)


def placed(visits: Visits, table: "Collected", label: Heading | None) -> Placed:
    column = cluster_column(visits, table) if label is None else table.table.find(label)
    return _Placer(visits, table, column).placed()
