"""The one description of a design: a plain value that can be printed, linked, saved, and set up on a frame."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..catalogue import find
from ..numerics.arrays import Floats
from ..populations.groups import Column, Columns, Partition, groups_of, numbers_of
from ..populations.population import Population
from ..procedure import Options, Procedure
from .size_strata import size_strata

COUNT = "count"
"""As `cluster_size`: the number of units."""


@dataclass(frozen=True)
class DesignSpec:
    """Most fields are arguments of `design` and `two_stage`. With clusters, `procedure` and `n` are for those."""

    procedure: str | Procedure = "srs"
    """A key, unless it is not in the catalogue."""
    n: int = 1
    options: Options = field(default_factory=dict)
    strata: Column | None = None
    size_strata: int | None = None
    """Without `strata`: this many by size."""
    size_power: float | None = None
    """They have equal totals of the size to this power, or else of the root frequency."""
    allocation: str | Mapping[Any, int] | tuple[int, ...] | None = None
    """A rule, or each stratum's n, by name or in order."""
    allocation_weights: tuple[float, ...] = ()
    """In place of that: what each stratum's n is in proportion to, whatever the whole n."""
    allocate_by: Column | None = None
    sort_by: Columns | None = None
    certain_from: float | None = None
    clusters: Column | None = None
    cluster_size: Column | None = None
    second: str | Procedure = "srs"
    per_cluster: int = 4
    second_options: Options = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.procedure, self.n))

    def __repr__(self) -> str:
        given = {"procedure": self.procedure, "n": self.n} | self.changed()
        return f"DesignSpec({', '.join(f'{name}={value!r}' for name, value in given.items())})"

    def changed(self) -> dict[str, Any]:
        """The fields that are not at their defaults."""
        usual = vars(DesignSpec())
        return {
            name: value
            for name, value in vars(self).items()
            if type(value) is not type(usual[name]) or value != usual[name]
        }

    @property
    def entry(self) -> Procedure:
        return find(self.procedure)

    @property
    def is_stratified(self) -> bool:
        # Strata by size would cut across clusters.
        return self.strata is not None or bool(self.size_strata and self.clusters is None)

    @property
    def takes_permanent_numbers(self) -> bool:
        """A cluster has no number of its own."""
        return self.clusters is None and self.entry.takes_permanent_numbers(self.options)

    @property
    def strata_name(self) -> str:
        if self.size_strata and self.strata is None:
            return f"{self.size_strata} strata by size"
        return f"strata by {self.strata}" if isinstance(self.strata, str) else "the given strata"

    @property
    def size_cuts(self) -> dict[str, Any]:
        """The keywords of `size_strata`."""
        return (
            {} if self.size_power is None else {"method": "equal-totals", "gamma": self.size_power}
        )

    def strata_on(self, population: Population) -> Partition | None:
        if not self.is_stratified:
            return None
        strata = self.strata
        if strata is None:
            strata = size_strata(population, self.size_strata or 1, **self.size_cuts)
        return groups_of(population, strata, "stratum")

    def cluster_measure(self, population: Population) -> Floats:
        """What is added up over a cluster to give its size."""
        given = self.cluster_size
        if given is None:
            return population.size
        if isinstance(given, str) and given == COUNT and given not in population.table:
            return np.ones(len(population))
        return Population(numbers_of(population, given, "cluster_size value")).size

    def in_force(self) -> "DesignSpec":
        """Without the settings that do not apply just now, which a form or a link remembers and a design refuses."""
        spec = self if self.is_stratified else replace(self, size_strata=None, allocation=None)
        if spec.allocation != "neyman":
            spec = replace(spec, allocate_by=None)
        return (
            spec if spec.clusters else replace(spec, cluster_size=None, second="srs", per_cluster=4)
        )
