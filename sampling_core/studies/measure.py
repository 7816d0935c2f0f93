"""A figure that knows whether it is exact."""

import math
from typing import NamedTuple

from ..arrays import Floats


class Measure(NamedTuple):
    value: float = math.nan
    error: float | None = None
    """The Monte Carlo standard error, or None if the value is exact."""

    @classmethod
    def mean_of(cls, values: Floats) -> "Measure":
        return cls(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))

    @classmethod
    def best(cls, exact: float, simulated: float, error: float) -> "Measure":
        return cls(exact) if math.isfinite(exact) else cls(simulated, error)

    def over(self, divisor: float) -> "Measure":
        divisor = divisor or math.nan
        return Measure(
            self.value / divisor, None if self.error is None else self.error / abs(divisor)
        )

    def squared(self) -> "Measure":
        return Measure(
            self.value**2, None if self.error is None else 2 * abs(self.value) * self.error
        )

    def root(self) -> "Measure":
        root = math.sqrt(self.value) if self.value >= 0 else math.nan
        return Measure(root, None if self.error is None else self.error / (2 * root or math.inf))

    def under(self, top: float) -> "Measure":
        """`top` over this figure."""
        value = top / (self.value or math.nan)
        return Measure(
            value,
            None if self.error is None else abs(value * self.error / (self.value or math.nan)),
        )

    def clearly_below(self, other: "Measure") -> bool:
        """By more than two standard errors of the difference, and by over 1%, which is the least that matters."""
        noise = 2 * math.hypot(self.error or 0, other.error or 0)
        return other.value - self.value > max(noise, 0.01 * abs(other.value))
