"""How a table's rows were drawn, as its columns tell: weights, strata, clusters and sampling fractions."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import Ambiguous, BadInput
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import real_number, require_known
from ..numerics.notation import listing, num
from ..populations.spelling import spelled_alike
from .question import Heading

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected


class TableDraws(NamedTuple):
    """Without clusters, each row is one."""

    weights: Floats
    stratum: Ints
    cluster: Ints
    strata: list[str]
    stratum_of: Ints
    """Each cluster's."""
    fractions: Floats | None
    """Each cluster's chance of being drawn, if there is a finite population correction."""
    clusters: Sequence[str]
    """Their names, if the rows are in clusters."""


class TableDesign(NamedTuple):
    """The arguments of `estimate` that describe the design."""

    weight: Heading | None
    strata: Sequence[Heading]
    cluster: Sequence[Heading]
    fpc: Heading | bool | None
    population: float | Mapping[Any, float] | None
    lonely: str
    blank_weights: str

    def check(self) -> None:
        require_known("choice of lonely called", self.lonely, ("fail", "certainty", "adjust"))
        require_known("choice of blank_weights called", self.blank_weights, ("refuse", "zero"))
        if self.weight is None and self._fpc_column is None and self.population is None:
            raise BadInput(
                "Name the column that holds the weights, or give the size of the population."
            )
        if self.population is not None and self.fpc is not None:
            raise BadInput("Give the size of the population once: as population, or as fpc.")
        if self.population is not None and len(self.strata) != isinstance(self.population, Mapping):
            raise BadInput(
                "Give population as one number for a sample without strata, or as a dictionary with a number for each value of one column of strata."
            )
        if self.fpc is True and self.cluster:
            raise BadInput(
                "The weights tell how many units the population has, but not how many clusters. Give that number instead."
            )

    @property
    def _fpc_column(self) -> Heading | None:
        return None if isinstance(self.fpc, bool) else self.fpc

    @property
    def columns(self) -> list[Heading]:
        named = [self.weight, *self.strata, *self.cluster, self._fpc_column]
        return [column for column in named if column is not None]

    def _sizes(self, table: "Collected", strata: Sequence[str], stratum: Ints) -> Floats:
        if not isinstance(self.population, Mapping):
            return np.full(len(table), real_number(self.population, "The size of the population"))
        sizes = np.full(len(table), np.nan)
        for value, size in self.population.items():
            sizes[table.matching({self.strata[0]: value})] = real_number(
                size, "The size of a stratum"
            )
        for row in np.flatnonzero(np.isnan(sizes))[:1]:
            raise BadInput(f"The population size of {strata[stratum[row]]} is not given.")
        return sizes

    def draws_in(self, table: "Collected") -> TableDraws:
        count = len(table)
        weights = None if self.weight is None else _weights(table, self.weight, self.blank_weights)
        names, stratum = _combinations(table, self.strata, "stratum")
        strata = [f"stratum {name}" for name in names] if self.strata else ["the sample"]
        labels, own = _combinations(table, self.cluster, "cluster")
        own = own if self.cluster else np.arange(count)
        nested, cluster = np.unique(stratum * count + own, return_inverse=True)
        clusters = [labels[k] for k in (nested % count).tolist()] if self.cluster else []
        draws = TableDraws(
            np.ones(count), stratum, cluster, strata, nested // count, None, clusters
        )
        if self._fpc_column is not None:
            where = f"in '{table.name(self._fpc_column)}'"
            fractions = _fractions(table, table.numbers(self._fpc_column), draws, where)
        elif self.population is not None:
            sizes = self._sizes(table, strata, stratum)
            fractions = _fractions(table, sizes, draws, "that was given")
        elif self.fpc and weights is not None:
            sizes = np.bincount(stratum, weights)[stratum] * 1.0
            fractions = _fractions(table, sizes, draws, "that the weights add up to")
        else:
            fractions = None
        if weights is None:
            assert fractions is not None
            weights = 1 / fractions[cluster]
        return draws._replace(weights=weights, fractions=fractions)


def _weights(table: "Collected", column: Heading, blank_weights: str) -> Floats:
    weights = table.numbers(column)
    if len(blank := np.flatnonzero(np.isnan(weights))) and blank_weights == "refuse":
        raise Ambiguous(
            f"The weight is blank in {table.rows(blank)}. If the weights are for a subsample, and those rows are "
            "not in it, they can count as zero. Otherwise, correct the table.",
            "blank_weights",
            {"zero": "blank weights that count as zero"},
        )
    weights[blank] = 0
    if len(negative := np.flatnonzero(weights < 0)):
        raise BadInput(f"The weight is negative in {table.rows(negative)}. Correct the table.")
    if not weights.any():
        raise BadInput("Every weight is zero.")
    return weights


def _combinations(
    table: "Collected", columns: Sequence[Heading], noun: str
) -> tuple[list[str], Ints]:
    """The combinations of values that occur, in order, and each row's."""
    names, number_of = [""], np.zeros(len(table), dtype=np.intp)
    for column in columns:
        own, places = table.groups(column)
        if own[-1] == "":
            rows, where = np.flatnonzero(places == len(own) - 1), table.name(column)
            raise BadInput(
                f"The {noun} is blank in {table.rows(rows)}, in the column '{where}'. Every row needs one."
            )
        for alike in spelled_alike(own)[:1]:
            shown = [f"'{own[k][:30]}'" for k in alike]
            table.notes.append(
                f"{listing(shown)} in the column '{table.name(column)}' differ only in spelling, but each counts as a {noun} "
                "of its own. If they are the same, correct the table."
            )
        pairs, number_of = np.unique(number_of * len(own) + places, return_inverse=True)
        parts = ((names[pair // len(own)], own[pair % len(own)]) for pair in pairs.tolist())
        names = [" / ".join(filter(None, both)) for both in parts]
    return names, number_of


def _fractions(table: "Collected", values: Floats, draws: TableDraws, where: str) -> Floats:
    """Each cluster's chance of being drawn. As in R, `values` are that, or the stratum's number of clusters."""
    cluster, stratum_of, strata = draws.cluster, draws.stratum_of, draws.strata
    meaning = "For the finite population correction it must be the stratum's number of units (or of clusters, if there are any), or the fraction of them that was drawn."

    def refuse(fault: str) -> BadInput:
        return BadInput(f"The population size {where} {fault}. {meaning}")

    if len(bad := np.flatnonzero(~(values > 0))):
        raise refuse(f"is blank, zero or negative in {table.rows(bad)}")
    own = np.zeros(len(stratum_of))
    own[cluster] = values
    if len(bad := np.flatnonzero(own[cluster] != values)):
        raise refuse(f"differs within a cluster, in {table.rows(bad)}")
    if own.max() <= 1:
        return own
    counts, sizes = np.bincount(stratum_of), np.zeros(len(strata))
    sizes[stratum_of] = own
    for k in np.flatnonzero(sizes[stratum_of] != own)[:1]:
        h = stratum_of[k]
        raise refuse(
            f"is both {num(own[k])} and {num(sizes[h])} in {strata[h]}, so say which column holds the strata"
        )
    for h in np.flatnonzero(sizes < counts)[:1]:
        raise refuse(f"is {num(sizes[h])} in {strata[h]}, where {counts[h]:,} were drawn")
    return np.asarray((counts / sizes)[stratum_of])
