"""The one search for the least sample size that reaches a precision."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from .. import thresholds
from ..catalogue import Named, find, key_of
from ..designs.specification import DesignSpec
from ..errors import BadInput, NotApplicable, SamplingError
from ..numerics.checks import real_number
from ..numerics.measure import Measure, Method
from ..numerics.notation import num
from ..populations.population import Population, as_population
from ..progress import pulse
from .models.anticipated_variance import anticipated
from .models.superpopulations import models
from .strategies import Strategy
from .study_variables import Variable, variables_of

_GROWTH = 1.6
_POINTS_BEYOND = 2
_NEARBY = 12
_SCANNED_CELLS = 5_000_000


_STRUCTURE = ("strata", "allocation", "allocate_by", "sort_by", "certain_from")


class SampleSize(int):
    """The number of units to draw. Made by `sample_size`."""

    answers: int
    """How many of them are expected to answer."""
    cv: float
    """What that many reach, for the variable that fares worst."""
    method: Method
    curve: dict[int, float]
    """The CV at each number of answers that was tried."""
    warnings: tuple[str, ...]


class PrecisionCurve:
    """A strategy's CV at any n: for the variable that fares worst, or without any, for the model that does."""

    def __init__(
        self,
        strategy: Strategy,
        population: Population,
        variables: Sequence[Variable],
        scatter: float = 0,
    ) -> None:
        for one in variables:
            if abs(math.fsum(one.y)) <= 1e-12 * np.abs(one.y).sum():
                raise BadInput(
                    f"The total of {one.name} is zero, so it has no CV. Add a constant to it, or choose n yourself."
                )
        self._set_up = partial(strategy.on, population)
        self._N = len(population)
        self._variables = variables
        self._models = [] if variables else models(population.size, scatter)
        self.points: dict[int, Measure] = {}
        self._refusals: dict[int, SamplingError] = {}
        self.at = cache(self._at)

    def _at(self, n: int) -> Measure | None:
        pulse()
        try:
            applied = self._set_up(n)
        except SamplingError as refusal:
            self._refusals[n] = refusal
            return None
        if self._variables:
            found = [
                applied.with_y(one.y).accuracy().squared_error.root().over(abs(math.fsum(one.y)))
                for one in self._variables
            ]
        else:
            errors = zip(anticipated(applied, self._models).tolist(), self._models, strict=True)
            found = [
                Measure(error**0.5 / float(model.trend.sum()), approximate=True)
                for error, model in errors
            ]
        if not all(math.isfinite(one.value) for one in found):
            return None
        self.points[n] = max(found, key=lambda one: one.at_most)
        return self.points[n]

    def _grid(self) -> list[int]:
        steps = math.ceil(math.log(self._N) / math.log(_GROWTH))
        return sorted({min(round(_GROWTH**step), self._N) for step in range(steps + 1)} | {self._N})

    def around(self, n: int) -> dict[int, Measure]:
        """Enough points to draw it by."""
        self.at(n)
        for point in self._grid():
            if n / 8 <= point <= n * _GROWTH**_POINTS_BEYOND:
                self.at(point)
        return dict(sorted(self.points.items()))

    def least(self, cv: float) -> int:
        def reaches(n: int) -> bool:
            point = self.at(n)
            return bool(point and point.at_most <= cv * (1 + 1e-12))

        grid, low = self._grid(), 0
        for high in grid:
            if self.at(high) is None and high in self._refusals and low in self.points:
                # The procedure stops applying somewhere in between, and the goal may lie just short of that.
                high = _crossing(low, high, lambda n: self.at(n) is None) - 1
                break
            if reaches(high):
                break
            low = high
        if not reaches(high):
            raise self._out_of_reach(cv)
        n = _crossing(low, high, reaches)
        # A comb's CV jumps about from one n to the next, and rounding makes that of strata wobble.
        made, back = self._set_up(n).design, 0
        if made.procedure.follows_list:
            back = _SCANNED_CELLS // self._N
        elif made.strata and self._N < 20_000:
            back = _NEARBY
        return next(filter(reaches, range(max(n - back, 1), n + 1)))

    def _out_of_reach(self, cv: float) -> SamplingError:
        if not self.points and self._refusals:
            return self._refusals.get(2, self._refusals[min(self._refusals)])
        if not self.points:
            return NotApplicable(
                "This strategy's variance can be neither worked out nor simulated reliably. Use another estimator."
            )
        n, best = min(self.points.items(), key=lambda point: point[1].value)
        return NotApplicable(
            f"This strategy never reaches a CV of {num(100 * cv)}%: its best is {num(100 * best.value, 2)}% ({best.method}), at n = {n:,}. "
            "Allow a larger error, or use another strategy."
        )

    def size(self, cv: float, response_rate: float) -> SampleSize:
        answers = self.least(cv)
        found = SampleSize(inflated(answers, response_rate, self._N))
        found.answers = answers
        found.cv = self.points[answers].value
        found.method = self.points[answers].method
        found.curve = {n: point.value for n, point in self.around(answers).items()}
        found.warnings = (
            *self._set_up(answers).warnings(self._variables),
            *self.doubts(answers, cv, response_rate),
        )
        return found

    def doubts(self, answers: int, cv: float | None, response_rate: float) -> Iterator[str]:
        later = (
            n
            for n, point in self.around(answers).items()
            if cv and n > answers and point.value > cv * thresholds.RELAPSE
        )
        if n := next(later, 0):
            yield (
                f"The CV jumps about with n, and at n = {n:,} it is back at {num(100 * self.points[n].value, 2)}%, so reaching "
                f"the target at n = {answers:,} may be an accident of this y: allow for the worse figure, or use a design "
                "that does not follow the order of the list."
            )
        if response_rate < 1 and len(self._set_up(answers).selection.certain):
            yield (
                "Some units are taken for certain, and no larger sample makes up for those that do not answer, "
                "so the CV will be higher unless they all do."
            )


def _crossing(low: int, high: int, reaches: Callable[[int], bool]) -> int:
    """An n that reaches the goal where n − 1 does not, given that `high` does and `low` does not."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def checked_cv(cv: float) -> float:
    if not 0 < real_number(cv, "cv") < 1:
        raise BadInput(f"cv must lie between 0 and 1, such as 0.02 for 2%, but it is {num(cv)}.")
    return float(cv)


def inflated(answers: int, response_rate: float, N: int) -> int:
    if not 0 < real_number(response_rate, "response_rate") <= 1:
        raise BadInput(
            f"response_rate must be above 0 and at most 1, such as 0.8, but it is {num(response_rate)}."
        )
    if answers / response_rate > N + 1e-9:
        raise NotApplicable(
            f"At a response rate of {num(100 * response_rate)}%, all {N:,} units would give only about "
            f"{int(N * response_rate):,} of the {answers:,} answers that are needed. Ask for less, or raise the rate."
        )
    return math.ceil(answers / response_rate - 1e-9)


def sample_size(
    procedure: Named,
    population: Population,
    cv: float,
    *,
    y: Any = None,
    estimator: str | None = None,
    response_rate: float = 1.0,
    **options: Any,
) -> SampleSize:
    """The least n at which the root mean squared error is at most `cv` times the total.

    Parameters
    ----------
    y
        As in `advise`. With several, each must reach `cv`.
    response_rate
        The least n is divided by it, and rounded up.
    options
        Those of `design`, such as `strata` and `allocation`.

    Examples
    --------
    >>> from sampling_core import example
    >>> n = sample_size("rao-sampford", example("mu284"), cv=0.02)
    >>> n + 0, round(n.cv, 4), n.method
    (30, 0.0198, 'exact')
    """
    population, cv = as_population(population), checked_cv(cv)
    inflated(0, response_rate, 0)
    if isinstance(procedure, str) and ":" in procedure and estimator is None:
        procedure, estimator = procedure.split(":", 1)
    entry = find(procedure)
    if not (variables := variables_of(population, y)):
        raise BadInput("A sample size needs a study variable, or a proxy for it. Pass y.")
    if not isinstance(options.get("allocation"), str | None):
        raise BadInput("A dictionary fixes n. Give the allocation as a rule.")

    structure = {name: options.pop(name) for name in _STRUCTURE if name in options}
    strategy = Strategy(DesignSpec(key_of(entry), options=options, **structure), estimator)
    return PrecisionCurve(strategy, population, variables).size(cv, response_rate)
