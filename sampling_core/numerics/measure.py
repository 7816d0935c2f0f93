"""A figure that knows whether it is exact, approximate or simulated."""

import math
from typing import Literal, NamedTuple

from .arrays import Floats
from .notation import num

Method = Literal["exact", "approximate", "simulated"]


class Measure(NamedTuple):
    value: float = math.nan
    error: float | None = None
    """The Monte Carlo standard error, or None if the value is not simulated."""
    approximate: bool = False

    @property
    def method(self) -> Method:
        if self.error is not None:
            return "simulated"
        return "approximate" if self.approximate else "exact"

    @property
    def at_most(self) -> float:
        return self.value + 2 * (self.error or 0)

    def in_words(self) -> str:
        if self.error and math.isfinite(self.error) and 1e-7 < self.error < 1:
            places = -math.floor(math.log10(self.error))
            return f"{self.value:.{places}f} ± {self.error:.{places}f} (simulated)"
        error = "" if self.error is None else f" ± {num(self.error, 1)}"
        return f"{num(self.value, 3 if self.value >= 10 else 2)}{error} ({self.method})"

    @classmethod
    def mean_of(cls, values: Floats) -> "Measure":
        return cls(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))

    @classmethod
    def best(cls, exact: float, simulated: float, error: float) -> "Measure":
        return cls(exact) if math.isfinite(exact) else cls(simulated, error)

    def over(self, divisor: float) -> "Measure":
        divisor = divisor or math.nan
        error = None if self.error is None else self.error / abs(divisor)
        return Measure(self.value / divisor, error, self.approximate)

    def squared(self) -> "Measure":
        error = None if self.error is None else 2 * abs(self.value) * self.error
        return Measure(self.value**2, error, self.approximate)

    def root(self) -> "Measure":
        root = math.sqrt(self.value) if self.value >= 0 else math.nan
        error = None if self.error is None else self.error / (2 * root or math.inf)
        return Measure(root, error, self.approximate)

    def under(self, top: float) -> "Measure":
        """`top` over this figure."""
        divisor = self.value or math.nan
        value = top / divisor
        return Measure(value, None if self.error is None else abs(value * self.error / divisor))
