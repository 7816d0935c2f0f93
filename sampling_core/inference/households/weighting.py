"""A household's weight: its hit's, times the households found over those interviewed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ... import thresholds
from ...errors import BadInput
from ...numerics.arrays import Floats, Ints, quotient
from ...numerics.notation import counted, listing, num, tex
from ..question import Heading
from ..rows import Evidence
from ..table_design import TableDraws
from ..table_rows import TableRows
from ..working.weights import RowWeights
from .placing import Placed, column_called
from .visits import FOUND, Visits

if TYPE_CHECKING:
    from ...populations.reading.collected import Collected


class MissingClusters(BadInput):
    def __init__(self, cause: str) -> None:
        self.cause = cause
        super().__init__(cause)

    def __str__(self) -> str:
        return f'{self.cause} Add their rows, or those of reserves, or let the other clusters stand in for them (missing="reweight").'


def found_column(table: "Collected") -> int | None:
    """The one that our own sheet for the field has, unless it was left empty."""
    column = column_called(table, FOUND)
    return column if column is not None and table.table.columns[column].filled().any() else None


class HouseholdRows(TableRows):
    """Each hit that was visited is a cluster, and counts as drawn with replacement."""

    def __init__(
        self,
        visits: Visits,
        table: "Collected",
        placed: Placed,
        found: Heading | None,
        missing: str,
    ) -> None:
        self._visits, self._placed, self.notes = visits, placed, list(placed.notes)
        cluster, count = placed.cluster, len(visits)
        self._visited = np.bincount(cluster, minlength=count) > 0
        self._require_the_clusters(missing)
        self._found = self._households(table, found)
        # Where a village's hits are not told apart, its households share their weights.
        pool = np.arange(count)
        pool[cluster] = placed.pooled
        self._of_hits = np.bincount(pool, visits.weights(self._visited) * self._visited, count)
        self._interviewed = np.bincount(placed.pooled, minlength=count)
        weights = quotient(self._of_hits * self._found, self._interviewed, 0)[placed.pooled]
        held, own = np.unique(cluster, return_inverse=True)
        names = [f"stratum {label}" if label else "the sample" for label in visits.strata]
        stratum_of, numbers = visits.stratum[held], [str(k + 1) for k in held.tolist()]
        draws = TableDraws(
            weights, stratum_of[own], own, names, stratum_of, np.zeros(len(held)), numbers
        )
        super().__init__(table, draws)
        self.notes += self._about_absent_rows(pool)
        self.is_clustered = True

    def _require_the_clusters(self, missing: str) -> None:
        visits, visited = self._visits, self._visited
        lost, used = np.flatnonzero(~visited & ~visits.is_reserve), visited & visits.is_reserve
        if not len(lost):
            return
        seen, planned = (np.bincount(visits.stratum, one) for one in (visited, ~visits.is_reserve))
        cause = f"No household has a row for {visits.named(lost)}."
        if (seen < planned).any() and missing == "refuse":
            raise MissingClusters(cause)
        others = (
            f"In {'its' if len(lost) == 1 else 'their'} place, the other clusters count for more"
        )
        if used.any():
            more = ", and the other clusters count for more" if (seen < planned).any() else ""
            others = f"From the reserves, {visits.named(np.flatnonzero(used))} came in{more}"
        self.notes.append(
            f"{cause} {others}. If places that could not be reached differ from the rest, the estimate "
            "is off by more than its interval shows."
        )
        if empty := [visits.strata[h] for h in np.flatnonzero(seen == 0)]:
            self.notes.append(
                f"No household at all comes from {listing(empty)}, so every figure here leaves that part of the list out."
            )

    def _households(self, table: "Collected", column: Heading | None) -> Floats:
        """For each hit's village: those that were found, or else those on the list."""
        visits, cluster = self._visits, self._placed.cluster
        village = np.unique(visits.units, return_inverse=True)[1]
        found, rows = np.full(len(visits), np.nan), np.bincount(village[cluster])[village[cluster]]
        if column is not None:
            values = table.numbers(column)
            said = np.flatnonzero(~np.isnan(values))
            found[village[cluster[said]]] = values[said]
            own, name = found[village[cluster]], table.name(column)
            for row in said[values[said] != own[said]][:1]:
                raise BadInput(
                    f"The column '{name}' has both {num(values[row])} and {num(own[row])} for {visits.village(cluster[row])}, the first in "
                    f"{table.rows(np.array([row]))}. It must hold the number of households in the whole village, so keep the right one."
                )
            # A village with several hits may have had a household drawn for two of them.
            for row in np.flatnonzero(own < np.bincount(cluster)[cluster])[:1]:
                raise BadInput(
                    f"The column '{name}' says that {visits.village(cluster[row])} has {num(own[row])} households, but the table has "
                    f"{counted(int(rows[row]), 'row')} from there. Correct the count, or choose another column."
                )
        found = found[village]
        self.notes += self._about_the_counts(found, given=column is not None)
        return np.where(np.isnan(found), visits.listed, found)

    def _about_the_counts(self, found: Floats, *, given: bool) -> Iterator[str]:
        visits = self._visits
        first = self._visited & (visits.hit == 1)
        if given and len(blank := np.flatnonzero(first & np.isnan(found))):
            yield f"The number of households found is blank for {visits.named(blank)}, so the list's count was used there."
        far = np.abs(np.log(found / visits.listed)) >= np.log(thresholds.FAR_FROM_THE_LIST)
        if len(odd := np.flatnonzero(first & far)):
            yield (
                f"The households found are far from the list's count for {visits.named(odd)}: for example, {num(found[odd[0]])} against "
                f"{num(visits.listed[odd[0]])}. That changes the weights a great deal, so check that it is no slip."
            )

    def _about_absent_rows(self, pool: Ints) -> Iterator[str]:
        """A household that was away leaves no trace in the table, except that its cluster is short."""
        of_hits = np.bincount(pool, self._visits.interviews * self._visited, len(pool))
        planned = np.minimum(of_hits, np.floor(self._found))
        if absent := int(np.maximum(planned - self._interviewed, 0).sum()):
            yield (
                f"Of the {int(planned.sum()):,} interviews planned in these clusters, {absent:,} {'has' if absent == 1 else 'have'} no row in the table. "
                "The other households of the same cluster count for more in their place. If those who were away or refused differ "
                "from them, the estimate is off by more than its interval shows."
            )

    def own_weights(self) -> RowWeights:
        def why(row: int) -> tuple[str, str]:
            k = self._placed.pooled[row]
            outer, found, asked = self._of_hits[k], self._found[k], self._interviewed[k]
            visits = self._visits
            words = f"is one of {asked:,} households picked from the {num(found)} in {visits.village(k)}. Their cluster has the weight {num(outer)}"
            if outer < 1:
                words += ", which is below 1 because so large a village gets more than one cluster on average"
            return (
                words,
                rf"{tex(outer, 6)} \times \frac{{{tex(found, 6)}}}{{{asked}}}",
            )

        return RowWeights(self.weights, why)

    def no_interval(self, evidence: Evidence) -> str:
        return "There is no interval, because it takes answers from two clusters in each stratum to show how much the clusters vary."
