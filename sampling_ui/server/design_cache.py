"""A design together with what has been worked out about it, in a bounded cache."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

import sampling_core as sc
from sampling_core import limits
from sampling_core.numerics.arrays import Ints
from sampling_core.procedure import BY_PERMANENT_NUMBERS, WHOLE_SAMPLE
from sampling_core.stepping.tree import Tree

from ..visit.sources import Source
from ..visit.structure import Structure
from .caches import LIGHT_UNITS, Recent
from .time_limits import one_at_a_time

MOST_STEPPED, _TREE_UNITS, _TREE_PATHS = 2_000, 10, 1_500
_STEPPED_CELLS = 20_000_000
_light, _heavy = Recent(48), Recent(4)
_PLAIN = Structure()
_Result = TypeVar("_Result")


class CachedDesign:
    def __init__(
        self,
        source: Source,
        procedure: sc.Procedure,
        n: int,
        options: Mapping[str, Any],
        structure: Structure,
        key: Hashable,
    ) -> None:
        self.key, self.heavy = key, len(source.population) > LIGHT_UNITS
        self.design = structure.design(procedure, source.population, n, options)
        self._results, self._staged = Recent(8), bool(structure.clusters)
        self.call = structure.code(procedure, source.population, n, options)
        self.code = f"import sampling_core as sc\n\n{source.code}\ndesign = {self.call}"

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        def guarded() -> _Result:
            with one_at_a_time() if self.heavy else nullcontext():
                return work()

        return self._results.get(key, guarded)

    def inclusion(self) -> sc.Probabilities:
        return self.once("inclusion", self.design.inclusion)

    def joint(self) -> sc.Probabilities:
        return self.once("joint", self.design.joint_inclusion)

    def joint_of(self, units: Ints) -> sc.Probabilities:
        """From the whole matrix where there is one, so that simulated figures agree everywhere."""
        if not self.has_matrix:
            return self.once(
                ("joint", units.tobytes()), lambda: self.design.joint_inclusion(units=units)
            )
        joint, cells = self.joint(), np.ix_(units, units)
        return replace(
            joint, values=joint.values[cells], standard_error=joint.standard_error[cells]
        )

    @property
    def has_matrix(self) -> bool:
        design = self.design
        return (
            design.selection.N <= limits.JOINT_UNITS
            and len(design.population) <= limits.MATRIX_UNITS
        )

    def sample(self, seed: int, overrides: Mapping[int, float] | None = None) -> sc.Sample:
        way_out = (
            "The other tabs work for any n, and so does draw_many in the sampling_core library"
        )
        limits.require(
            self.design.selection.n,
            MOST_STEPPED,
            "This sample would take {} draws to step through",
            way_out,
        )
        uniforms = self.design.population.prn if self.uses_permanent_numbers else None
        return self.design.draw(seed, uniforms=uniforms, overrides=overrides)

    @property
    def _is_steppable(self) -> bool:
        selection = self.design.selection
        return selection.n <= MOST_STEPPED and selection.n * selection.N <= _STEPPED_CELLS

    def field_sample(self, seed: int) -> sc.Sample:
        """By the steps if that is quick, since then a seed gives the same sample in every release."""
        if self.uses_permanent_numbers:
            return self.design.draw(seed, uniforms=self.design.population.prn)
        return self.design.draw(seed, steps=self._is_steppable)

    def field_arguments(self, seed: int) -> str:
        own = (
            ", uniforms=population.prn"
            if self.uses_permanent_numbers
            else ", steps=False" * (not self._is_steppable)
        )
        return f"rng={seed}{own}"

    @property
    def uses_permanent_numbers(self) -> bool:
        design = self.design
        return (
            not self._staged
            and design.population.prn is not None
            and design.procedure.rotation == BY_PERMANENT_NUMBERS
        )

    def tree(self) -> Tree | None:
        """The probability tree, if it is finite and small."""

        def grow() -> Tree | None:
            try:
                return self.design.tree(_TREE_PATHS)
            except sc.SamplingError:
                return None

        return self.once("tree", grow) if 0 < self.design.selection.N <= _TREE_UNITS else None


def cached_design(
    source: Source,
    procedure: sc.Procedure,
    n: int,
    options: Mapping[str, Any] | None = None,
    structure: Structure = _PLAIN,
) -> CachedDesign:
    given = {name: value for name, value in (options or {}).items() if value is not None}
    key = (source.key, procedure.key, n, tuple(sorted(given.items())), structure)
    # Tableaux and lists of samples can be large even when the population is not.
    listed = procedure.family == WHOLE_SAMPLE and len(source.population) > 30
    cache = _heavy if listed or len(source.population) > LIGHT_UNITS else _light
    return cache.get(key, lambda: CachedDesign(source, procedure, n, given, structure, key))
