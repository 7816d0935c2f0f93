"""The one description of a design: a plain value that can be printed, linked, saved, and set up on a frame."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..catalogue import find
from ..inference.households.visits import Interviews
from ..populations.groups import Column, Columns, Partition, groups_of
from ..populations.population import Population
from ..procedure import Options, Procedure
from .size_strata import size_strata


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
    cluster_strata: int | None = None
    """The same with `clusters`, by their size. It has a field of its own, since links may hold an idle `size_strata`."""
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
    interviews: Interviews | None = None
    """If the units are villages, whose households are chosen in the field."""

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
        return self.strata is not None or bool(self.strata_by_size)

    @property
    def strata_by_size(self) -> int | None:
        """How many, of whatever is drawn first."""
        return self.size_strata if self.clusters is None else self.cluster_strata

    @property
    def takes_permanent_numbers(self) -> bool:
        """A cluster has no number of its own."""
        return self.clusters is None and self.entry.takes_permanent_numbers(self.options)

    @property
    def strata_name(self) -> str:
        if self.strata_by_size and self.strata is None:
            return f"{self.strata_by_size} strata by size"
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
            stages: dict[str, Any] = {"clusters": self.clusters, "cluster_size": self.cluster_size}
            strata = size_strata(population, self.strata_by_size or 1, **self.size_cuts, **stages)
        return groups_of(population, strata, "stratum")

    def in_force(self) -> "DesignSpec":
        """Without the settings that do not apply just now, which a form or a link remembers and a design refuses."""
        spec = self if self.is_stratified else replace(self, size_strata=None, allocation=None)
        spec = (
            replace(spec, size_strata=None) if spec.clusters else replace(spec, cluster_strata=None)
        )
        if spec.allocation != "neyman":
            spec = replace(spec, allocate_by=None)
        return (
            spec if spec.clusters else replace(spec, cluster_size=None, second="srs", per_cluster=4)
        )
