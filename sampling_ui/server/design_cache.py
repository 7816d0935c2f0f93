"""A design together with what has been worked out about it, in a bounded cache."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import nullcontext
from typing import Any, TypeVar

import sampling_core as sc
from sampling_core import limits
from sampling_core.procedure import BY_PERMANENT_NUMBERS, WHOLE_SAMPLE
from sampling_core.stepping.tree import Tree

from .. import text
from ..visit.sources import Source
from .caches import LIGHT_UNITS, Recent
from .time_limits import one_at_a_time

MOST_STEPPED, _TREE_UNITS, _TREE_PATHS = 2_000, 10, 1_500
_light, _heavy = Recent(48), Recent(4)
_Result = TypeVar("_Result")


class CachedDesign:
    def __init__(
        self,
        source: Source,
        procedure: sc.Procedure,
        n: int,
        options: Mapping[str, Any],
        key: Hashable,
    ) -> None:
        self.key, self.heavy = key, len(source.population) > LIGHT_UNITS
        self.design = sc.design(procedure, source.population, n, **options)
        self._results = Recent(8)
        arguments = "".join(
            f", {name}={text.code(list(value) if isinstance(value, tuple) else value)}"
            for name, value in options.items()
        )
        self.code = f"import sampling_core as sc\n\n{source.code}\ndesign = sc.design({procedure.key!r}, population, n={n}{arguments})"

    def once(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        def guarded() -> _Result:
            with one_at_a_time() if self.heavy else nullcontext():
                return work()

        return self._results.get(key, guarded)

    def inclusion(self) -> sc.Probabilities:
        return self.once("inclusion", self.design.inclusion)

    def joint(self) -> sc.Probabilities:
        return self.once("joint", self.design.joint_inclusion)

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
    def uses_permanent_numbers(self) -> bool:
        design = self.design
        return (
            design.population.prn is not None and design.procedure.rotation == BY_PERMANENT_NUMBERS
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
    source: Source, procedure: sc.Procedure, n: int, options: Mapping[str, Any] | None = None
) -> CachedDesign:
    given = {name: value for name, value in (options or {}).items() if value is not None}
    key = (source.key, procedure.key, n, tuple(sorted(given.items())))
    # Tableaux and lists of samples can be large even when the population is not.
    listed = procedure.family == WHOLE_SAMPLE and len(source.population) > 30
    cache = _heavy if listed or len(source.population) > LIGHT_UNITS else _light
    return cache.get(key, lambda: CachedDesign(source, procedure, n, given, key))
