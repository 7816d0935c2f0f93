"""The hits of a cluster survey as its teams know them: numbered, and with reserves."""

from typing import NamedTuple

import numpy as np

from ...numerics import streams
from ...numerics.arrays import Bools, Floats, Ints, joined, quotient
from ...numerics.lazy import cached_property
from ...numerics.notation import counted, listing, num
from ...schemes.base import Scheme
from ...schemes.samples import Sample, impossible

NUMBER = "cluster_number"
FOUND = "households_found"


class Interviews(NamedTuple):
    per_cluster: int
    reserves: int
    """In each stratum. The design's n includes them."""
    icc: float
    """The guess that the plan was made on."""


def chosen_reserves(
    selection: Scheme, sample: Sample, count: int, rng: np.random.Generator
) -> Ints:
    """They are in random order too, so that the first few are a fair sample as well."""
    stratum = selection.stratum_of(sample.units)
    places = (np.flatnonzero(stratum == h) for h in np.unique(stratum))
    return joined((streams.some_of(rng, own, count) for own in places), np.intp)


class Visits:
    """Its arrays have an entry for each hit: the main ones stratum by stratum down the list, and then the reserves."""

    def __init__(self, selection: Scheme, sample: Sample, asked: Interviews) -> None:
        self.selection, self.population, self.asked = selection, selection.population, asked
        self.strata = selection.strata.labels if selection.strata else [""]
        stratum = selection.stratum_of(sample.units)
        reserves = np.empty(0, dtype=np.intp) if sample.reserves is None else sample.reserves
        known = np.intersect1d(reserves, np.arange(len(sample)))
        counts = np.bincount(stratum[known], minlength=len(self.strata))
        if len(known) < len(reserves) or (counts != asked.reserves).any():
            raise impossible(
                "it does not say which hits are reserves. Use what draw or load returned"
            )
        in_order = np.lexsort((sample.units, stratum))
        self.places: Ints = np.append(in_order[~np.isin(in_order, reserves)], reserves)
        """In the sample."""
        self.units, self.stratum = sample.units[self.places], stratum[self.places]
        self.is_reserve = np.arange(len(sample)) >= len(sample) - len(reserves)
        self.listed = self.population.size[self.units]
        self.hits = np.bincount(self.units)[self.units]

    def __len__(self) -> int:
        return len(self.units)

    @cached_property
    def hit(self) -> Ints:
        """Which of its village's hits each is, from 1."""
        order = np.argsort(self.units, kind="stable")
        units, found = self.units[order], np.empty(len(self), dtype=np.intp)
        found[order] = np.arange(1, len(self) + 1) - np.searchsorted(units, units)
        return found

    @cached_property
    def interviews(self) -> Ints:
        """No household is asked twice, so a small village's are shared among its main hits. A reserve gets what is left."""
        m, households = self.asked.per_cluster, np.ceil(self.listed).astype(np.intp)
        main = np.bincount(self.units, ~self.is_reserve).astype(np.intp)[self.units]
        share, extra = np.divmod(households, np.maximum(main, 1))
        left = households - (self.hit - 1) * m
        return np.asarray(np.where(self.is_reserve, left, share + (self.hit <= extra)).clip(0, m))

    def too_small(self) -> list[str]:
        """Each village that cannot give all its interviews, with its count."""
        short = np.flatnonzero(self.interviews < self.asked.per_cluster)
        firsts = short[np.sort(np.unique(self.units[short], return_index=True)[1])]
        return [
            f"{self.village(k)} ({num(self.listed[k])} household{'' if self.listed[k] == 1 else 's'}"
            + (f" for {counted(int(self.hits[k]), 'cluster')})" if self.hits[k] > 1 else ")")
            for k in firsts.tolist()
        ]

    def weights(self, visited: Bools) -> Floats:
        """Of each hit, if these are the ones that were visited: its stratum's households, over their number times its own."""
        everywhere = self.selection.stratum_of(self.population.everyone)
        totals = np.bincount(everywhere, self.population.size)
        counts = np.bincount(self.stratum, visited, len(totals))
        return np.asarray(quotient(totals, counts, 0)[self.stratum] / self.listed)

    @cached_property
    def names_repeat(self) -> bool:
        return len(set(self.population.labels)) < len(self.population)

    def village(self, k: int) -> str:
        label = self.population.label(int(self.units[k]))
        name = f"village {label}" if label.isdigit() else label
        return name + (self.where(int(self.stratum[k])) if self.names_repeat else "")

    def where(self, stratum: int) -> str:
        """To follow a noun."""
        label = self.strata[stratum]
        return label and f" in {'stratum ' if label.isdigit() else ''}{label}"

    def named(self, places: Ints) -> str:
        names = [f"{k + 1} ({self.village(k)})" for k in places.tolist()]
        return f"cluster{'s' if len(names) > 1 else ''} {listing(names, 4)}"
