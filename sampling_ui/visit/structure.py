"""The strata, stages and order that a visitor has put round a procedure, as a design, a link and code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import sampling_core as sc
from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.designs.allocation import RULES
from sampling_core.numerics.checks import real_number, whole_number
from sampling_core.planning.strategies import Layers
from sampling_core.populations.groups import groups_of

from .. import text

COUNT = "count"
MOST_SIZE_STRATA = 20
SIZE_POWERS = {
    "": "By the root of the frequency",
    "0": "Into equal numbers of units",
    "0.25": "Into equal totals of size^0.25",
    "0.5": "Into equal totals of √size",
    "0.75": "Into equal totals of size^0.75",
    "1": "Into equal totals of size",
}


@dataclass(frozen=True)
class Structure:
    """Each field is a link parameter. Columns go by their names, and "" is none."""

    strata: str = ""
    size_strata: int = 0
    size_power: str = ""
    """Those strata have equal totals of the size to this power, or else of the root frequency."""
    allocation: str | tuple[int, ...] = ""
    """A rule, or each stratum's n in order."""
    allocate_by: str = ""
    sort_by: str = ""
    certain_from: float = 0.0
    clusters: str = ""
    cluster_size: str = ""
    second: str = "srs"
    per_cluster: int = 4

    @classmethod
    def of(cls, layers: Layers | None, design: sc.Design) -> "Structure":
        """That of an advised design."""
        if layers is None:
            return cls()
        rule = layers.allocation
        shares = rule if isinstance(rule, str) else tuple((design.allocation or {}).values())
        return cls(
            layers.column, layers.number, "" if layers.column else f"{layers.power:g}", shares
        )

    @property
    def _cuts(self) -> dict[str, Any]:
        return (
            {"method": "equal-totals", "gamma": float(self.size_power)} if self.size_power else {}
        )

    @property
    def stratified(self) -> bool:
        return bool(self.strata or (self.size_strata and not self.clusters))

    def changed(self) -> dict[str, Any]:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    def _keywords(self, population: sc.Population) -> dict[str, Any]:
        given: dict[str, Any] = {"sort_by": self.sort_by, "certain_from": self.certain_from}
        if self.stratified:
            strata = self.strata or sc.size_strata(population, self.size_strata, **self._cuts)
            given |= {"strata": strata, "allocation": self.allocation}
            if isinstance(self.allocation, tuple):
                keys = groups_of(population, strata, "stratum").keys
                if len(keys) != len(self.allocation):
                    raise sc.BadInput(
                        f"The allocation is for {len(self.allocation):,} strata, but there are {len(keys):,}. Choose another in Options."
                    )
                given["allocation"] = dict(zip(keys, self.allocation, strict=True))
            if self.allocation == "neyman":
                given["allocate_by"] = self.allocate_by
        if self.clusters:
            given["cluster_size"] = self.cluster_size
        return {
            name: value
            for name, value in given.items()
            if not isinstance(value, str | float) or value
        }

    def design(
        self, procedure: sc.Procedure, population: sc.Population, n: int, options: Mapping[str, Any]
    ) -> sc.Design:
        keywords = self._keywords(population)
        if self.clusters:
            stages = (procedure, n, self.second, self.per_cluster)
            return sc.two_stage(
                population, self.clusters, *stages, first_options=options, **keywords
            )
        made: sc.Design = sc.design(procedure, population, n, **keywords, **options)
        return made

    def code(
        self, procedure: sc.Procedure, population: sc.Population, n: int, options: Mapping[str, Any]
    ) -> str:
        own = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in options.items()
        }
        keywords = self._keywords(population) | (
            {"first_options": own} if self.clusters and own else own
        )
        written = {
            name: text.code(value)
            for name, value in keywords.items()
            if name != "strata" or self.strata
        }
        if self.stratified and not self.strata:
            cuts = "".join(f", {name}={value!r}" for name, value in self._cuts.items())
            written["strata"] = f"sc.size_strata(population, {self.size_strata}{cuts})"
        rest = "".join(f", {name}={value}" for name, value in written.items())
        if self.clusters:
            return (
                f"sc.two_stage(population, clusters={text.code(self.clusters)}, first={procedure.key!r}, n={n}, "
                f"second={self.second!r}, m={self.per_cluster}{rest})"
            )
        return f"sc.design({procedure.key!r}, population, n={n}{rest})"


def readers(population: sc.Population) -> dict[str, Callable[[str], Any]]:
    """For each link parameter. They raise ValueError or KeyError."""

    def column(name: str) -> str:
        _ = population.table[name]
        return name

    def whole(most: int) -> Callable[[str], int]:
        return lambda given: range(most + 1).index(whole_number(int(given), "", least=1))

    def allocation(given: str) -> str | tuple[int, ...]:
        return given if given in RULES else tuple(map(whole(limits.DRAWN_CELLS), given.split(",")))

    return dict.fromkeys(("strata", "allocate_by", "sort_by", "clusters"), column) | {
        "size_strata": whole(MOST_SIZE_STRATA),
        "size_power": lambda given: {power: power for power in SIZE_POWERS}[given],
        "allocation": allocation,
        "certain_from": lambda given: max(real_number(float(given), ""), 0.0),
        "cluster_size": lambda given: given if given == COUNT else column(given),
        "second": lambda given: find(given).key,
        "per_cluster": whole(limits.HITS),
    }
