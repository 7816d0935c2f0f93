"""A design together with what has been worked out about it, in a bounded cache."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

import sampling_core as sc
from sampling_core import limits
from sampling_core.numerics.arrays import Ints
from sampling_core.procedure import BY_PERMANENT_NUMBERS
from sampling_core.stepping.tree import Tree

from ..visit.sources import Source
from ..visit.structure import Structure
from .caches import LIGHT_UNITS
from .memory import STORE
from .time_limits import one_at_a_time

MOST_STEPPED, _TREE_UNITS, _TREE_PATHS = 2_000, 10, 1_500
_STEPPED_CELLS = 20_000_000
_PLAIN = Structure()
_Result = TypeVar("_Result")


class CachedDesign:
    """It holds nothing large itself, so a page that keeps it does not keep the design alive."""

    def __init__(
        self,
        source: Source,
        procedure: sc.Procedure,
        n: int,
        options: Mapping[str, Any],
        structure: Structure,
    ) -> None:
        self.key = (source.key, procedure.key, n, tuple(sorted(options.items())), structure)
        self.heavy, self._staged = len(source.population) > LIGHT_UNITS, bool(structure.clusters)
        self._structure, self._source = structure, source
        self._arguments = (procedure, source.population, n, options)
        _ = self.design  # a refusal comes now

    @property
    def design(self) -> sc.Design:
        return STORE.get(self.key, lambda: self._structure.design(*self._arguments))

    @property
    def call(self) -> str:
        return self._structure.code(*self._arguments)

    @property
    def code(self) -> str:
        return f"import sampling_core as sc\n\n{self._source.code}\ndesign = {self.call}"

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        def guarded() -> _Result:
            with one_at_a_time() if self.heavy else nullcontext():
                return work()

        return STORE.get((self.key, key), guarded, family=self.key)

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

    @property
    def has_some_pairs(self) -> bool:
        """Whether πkl is to be had for a few units, where the matrix is not."""
        return bool(self.design.blocks) or self.design.selection.has_sample_pairs

    def sample(self, seed: int, overrides: Mapping[int, float] | None = None) -> sc.Sample:
        way_out = "The workbench draws a sample of any size, without its steps"
        limits.require(
            self.design.selection.n,
            MOST_STEPPED,
            "This sample would take {} draws to step through",
            way_out,
        )
        uniforms = self.design.population.prn if self.uses_permanent_numbers else None
        return self.design.draw(seed, uniforms=uniforms, overrides=overrides)

    @property
    def can_be_stepped(self) -> bool:
        return (
            self.design.selection.n <= MOST_STEPPED
            and self.design.stepped_cells <= limits.STEPPED_CELLS
        )

    @property
    def steps_are_quick(self) -> bool:
        selection = self.design.selection
        return selection.n <= MOST_STEPPED and selection.n * selection.N <= _STEPPED_CELLS

    def field_sample(self, seed: int) -> sc.Sample:
        """By the steps if that is quick, since then a seed gives the same sample in every release."""
        if self.uses_permanent_numbers:
            return self.design.draw(seed, uniforms=self.design.population.prn)
        return self.design.draw(seed, steps=self.steps_are_quick)

    def field_arguments(self, seed: int) -> str:
        own = (
            ", uniforms=population.prn"
            if self.uses_permanent_numbers
            else ", steps=False" * (not self.steps_are_quick)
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
    return CachedDesign(source, procedure, n, given, structure)
