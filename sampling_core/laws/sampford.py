"""Sampford's law: p(s) ∝ Π π/(1 − π) · Σ(1 − π), which has inclusion probabilities π."""

from ..numerics.arrays import Floats
from .product import ProductLaw


class SampfordLaw(ProductLaw):
    def __init__(self, pi: Floats, n: int) -> None:
        super().__init__(pi / (1 - pi), n)
        self._pi, self._marks = pi, 1 - pi

    def inclusion(self) -> Floats:
        return self._pi
