"""A design together with what has been worked out about it, in a bounded cache."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

import sampling_core as sc
from sampling_core import limits
from sampling_core.designs.specification import DesignSpec
from sampling_core.diagnostics.accuracy import Accuracy, Effort, accuracy
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.numerics.arrays import Ints
from sampling_core.stepping.tree import Tree

from ..visit.design_text import python_call
from ..visit.sources import Source
from .memory import STORE
from .time_limits import in_turn

MOST_STEPPED = 2_000
_TREE_UNITS = 10
_TREE_PATHS = 1_500
_STEPPED_CELLS = 20_000_000
_Result = TypeVar("_Result")


class CachedDesign:
    """It holds nothing large itself, so a page that keeps it does not keep the design alive."""

    def __init__(self, source: Source, spec: DesignSpec) -> None:
        self.source, self.spec = source, spec.in_force()
        self.key, self.heavy = (source.key, self.spec), source.heavy
        _ = self.design  # a refusal comes now

    @property
    def design(self) -> sc.Design:
        return STORE.get(self.key, lambda: sc.Design.of(self.spec, self.source.population))

    @property
    def code(self) -> str:
        return self.source.script(f"design = {python_call(self.design)}")

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        return STORE.get((self.key, key), lambda: in_turn(work, self.heavy), family=self.key)

    def estimator(self, wanted: str) -> str:
        """The one that is wanted if it can be used here, and otherwise the design's own."""
        selection = self.design.selection
        if wanted in ESTIMATORS and not selection.estimator_obstacle(ESTIMATORS[wanted]):
            return wanted
        return selection.default_estimator.key

    def quick_accuracy(self) -> Accuracy:
        return self.once("accuracy", lambda: accuracy(self.design.selection, effort=Effort.QUICK))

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
            joint,
            values=joint.values[cells],
            standard_error=joint.standard_error[cells],
            first_labels=(),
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
        return self._draw(seed, uniforms=uniforms, overrides=overrides)

    def _draw(self, seed: int, **options: Any) -> sc.Sample:
        """Without its design, which a kept sample would keep alive."""
        return replace(self.design.draw(seed, **options), design=None)

    @property
    def can_be_stepped(self) -> bool:
        return (
            self.design.selection.n <= MOST_STEPPED
            and self.design.selection.stepped_cells <= limits.STEPPED_CELLS
        )

    @property
    def steps_are_quick(self) -> bool:
        selection = self.design.selection
        return selection.n <= MOST_STEPPED and selection.n * selection.N <= _STEPPED_CELLS

    def field_sample(self, seed: int) -> sc.Sample:
        """By the steps if that is quick, since then a seed gives the same sample in every release."""
        if self.uses_permanent_numbers:
            return self._draw(seed, uniforms=self.design.population.prn)
        return self._draw(seed, steps=self.steps_are_quick)

    def field_arguments(self, seed: int) -> str:
        if self.uses_permanent_numbers:
            return f"rng={seed}, uniforms=population.prn"
        return f"rng={seed}" if self.steps_are_quick else f"rng={seed}, steps=False"

    @property
    def uses_permanent_numbers(self) -> bool:
        return self.design.population.prn is not None and self.design.spec.takes_permanent_numbers

    def tree(self) -> Tree | None:
        """The probability tree, if it is finite and small."""

        def grow() -> Tree | None:
            try:
                return self.design.tree(_TREE_PATHS)
            except sc.SamplingError:
                return None

        return self.once("tree", grow) if 0 < self.design.selection.N <= _TREE_UNITS else None
