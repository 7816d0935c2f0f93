"""Sampford's law: p(s) ∝ Π π/(1 − π) · Σ(1 − π), which has inclusion probabilities π."""

from ...numerics.arrays import Floats
from ...numerics.lazy import cached_property
from .conditional_poisson import ProductLaw


class SampfordLaw(ProductLaw):
    def __init__(self, pi: Floats, n: int) -> None:
        super().__init__(pi / (1 - pi), n)
        self._pi, self._marks = pi, 1 - pi

    @cached_property
    def _centred(self) -> tuple[Floats, Floats, float]:
        return self._pi, 1 - self._pi, 0.0

    def inclusion(self) -> Floats:
        return self._pi
