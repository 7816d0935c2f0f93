"""An estimate, its intervals, and who answered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ..errors import BadInput
from ..estimators.intervals import Skewness, half_widths, proportion_limits, robust_reaches
from ..numerics import display
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import require_known
from ..numerics.lazy import cached_property
from ..numerics.measure import Measure
from .skips import Skip
from .working.kinds import EstimateStep

_INTERVALS = {"Usual 95% t interval": "t", "Skew-aware 95% interval": "robust"}
_ABOUT_THE_INTERVALS = 'The first is interval(). The second, interval(method="robust"), reaches further on the side of the extreme values, and misses less often.'
_ABOUT_THE_WARNINGS = "A warning above that says how often intervals miss is about the skew-aware interval, unless it names the t interval."


class Reply(IntEnum):
    ANSWERED = 0
    BLANK = 1
    DECLINED = 2
    """A word or a code, such as "Don't know"."""
    NOT_ASKED = 3
    """Outside the domain."""


class Response(NamedTuple):
    """What came back for each row of the sample."""

    units: Ints
    replies: Ints
    classes: Sequence[str]
    """The strata, and then the take-all units."""
    class_of: Ints
    skip: Skip | None
    lonely: bool
    """Whether a stratum of a table has a single cluster."""

    @property
    def missing(self) -> Ints:
        return self.units[np.isin(self.replies, (Reply.BLANK, Reply.DECLINED))]


class MissingAnswers(BadInput):
    def __init__(self, notes: Sequence[str], cause: str, response: Response) -> None:
        self.notes, self._cause, self.response = notes, cause, response
        skip = [response.skip.warning] if response.skip else []
        way_out = 'Leaving them out would bias the estimate: fill them in, or reweight within strata (missing="reweight").'
        super().__init__(" ".join([*notes, cause, way_out, *skip]))

    def __reduce__(self) -> tuple[Any, ...]:
        return MissingAnswers, (self.notes, self._cause, self.response)


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimate of the total, the mean or the proportion of y. What is undefined for the sample is NaN, and `warnings` says why."""

    total: float
    variance: float
    """Of `value`."""
    estimator: str
    variance_estimator: str
    warnings: tuple[str, ...]
    degrees_of_freedom: int
    units: Ints = field(repr=False)
    terms: Floats = field(repr=False)
    """What each of `units` adds to the total."""
    statistic: str = "total"
    divisor: float = field(default=1.0, repr=False)
    """For a mean or a proportion, the number of units, known or estimated."""
    design_effect: float = field(default=np.nan, repr=False)
    """`variance` over that of a simple random sample with as many answers."""
    icc: float = field(default=np.nan, repr=False)
    """Under clusters: the intracluster correlation of the answers, within strata."""
    answers: int = field(default=0, repr=False)
    """How many the estimate rests on."""
    groups: Mapping[str, "Estimate"] = field(default_factory=dict, repr=False)
    """With `by`: the estimate for each value of that column."""
    skewness: tuple[float, float] = field(default=(0.0, 0.0), repr=False)
    kish_size: float = field(default=np.inf, repr=False)
    """(Σw)²/Σw² over the answers. It is infinite where every unit was seen, and NaN where it says nothing."""
    assumption: str = field(default="", repr=False)
    """After reweighting: the one of the `warnings` that says what it assumes."""
    response: Response | None = field(default=None, repr=False)
    working: Callable[["Estimate"], list[EstimateStep]] | None = field(default=None, repr=False)
    subject: str = field(default="of y", repr=False)
    """Which variable and which part of the population, in words."""
    by: str = field(default="", repr=False)
    """The column whose values name the `groups`."""

    @cached_property
    def steps(self) -> list[EstimateStep]:
        """How it is worked out, from the weights to the interval. Each step has a `sentence` and a `formula`."""
        return self.working(self) if self.working else []

    def __getstate__(self) -> dict[str, Any]:
        # `working` is a closure over the design or the table, so a copy takes the steps in its place.
        return vars(self) | {"steps": self.steps, "working": None}

    @property
    def value(self) -> float:
        """The statistic that was asked for."""
        value = self.total / self.divisor
        return float(np.clip(value, 0, 1)) if self.statistic == "proportion" else value

    @property
    def standard_error(self) -> float:
        """Of `value`. NaN if the variance estimate is negative, or has no degrees of freedom."""
        return Measure(self.variance).root().value if self.degrees_of_freedom else np.nan

    def _repr_html_(self) -> str:
        named = [
            ("Overall" if self.groups else self.statistic.capitalize(), self),
            *list(self.groups.items())[: display.MOST_ROWS],
        ]
        is_share = self.statistic == "proportion"
        # The warnings speak of both kinds, so a total or a mean shows both.
        kinds = {"95% interval": "robust"} if is_share else _INTERVALS
        rows = [
            [name, *one._figures(kinds.values()), f"{one.answers:,}", f"{one.degrees_of_freedom:,}"]
            for name, one in named
        ]
        header = [self.by, "Estimate", "Standard error", *kinds]
        own = [
            f"Group {name}: {words}"
            for name, one in named[1:]
            for words in one.warnings
            if words not in self.warnings
        ]
        warnings = [*self.warnings, *own]
        notes = [
            "The intervals are approximate. " + ("" if is_share else _ABOUT_THE_INTERVALS),
            _ABOUT_THE_WARNINGS if warnings and not is_share else "",
            "A unit that was certain to be drawn counts among the answers, but adds no degrees of freedom. "
            f"The estimator is “{self.estimator}”, and the variance estimator is “{self.variance_estimator}”.",
        ]
        return display.card(
            f"Estimate of the {self.statistic} {self.subject}",
            display.table([*header, "Answers", "Degrees of freedom"], rows),
            display.cut_short(len(named) - 1, len(self.groups), "groups", ".groups"),
            display.cautions(warnings),
            display.sentences(notes),
        )

    def _figures(self, methods: Iterable[str]) -> list[str]:
        """The value, its standard error and its intervals."""
        limits = [self.interval(method=method) for method in methods]
        numbers = [self.value, self.standard_error, *(end for ends in limits for end in ends)]
        if self.statistic == "proportion":
            written = [f"{one:.1%}" if np.isfinite(one) else "undefined" for one in numbers]
            written[1] = written[1].replace("%", " points")
        else:
            written = display.figures(numbers)
        intervals = (
            f"{written[2 * k + 2]} to {written[2 * k + 3]}" if low <= high else "none"
            for k, (low, high) in enumerate(limits)
        )
        return [*written[:2], *intervals]

    def interval(self, level: float = 0.95, method: str | None = None) -> tuple[float, float]:
        """A confidence interval, or NaNs if the variance estimate is negative or undefined.

        Parameters
        ----------
        method
            "t" is the default for a total or a mean. "robust" allows for skewness: it holds the t interval, and
            reaches further on the side where the sample has a long tail. For a proportion it is Korn and
            Graubard's, and the default. A proportion's interval always lies within 0 and 1.
        """
        is_share, value = self.statistic == "proportion", self.value
        if method is None:
            method = "robust" if is_share else "t"
        require_known("kind of interval called", method, ("t", "robust"))
        variance, freedom = np.array([self.variance]), np.array([self.degrees_of_freedom])
        if method == "t" or np.isinf(self.kish_size):
            below = above = half_widths(variance, freedom, level)
        elif is_share:
            return proportion_limits(
                value, self.variance, self.degrees_of_freedom, self.answers, self.kish_size, level
            )
        else:
            skewness = Skewness(*np.array(self.skewness)[:, None])
            below, above = robust_reaches(variance, freedom, skewness, level)
        limits = np.array([value - below[0], value + above[0]])
        low, high = (np.clip(limits, 0, 1) if is_share else limits).tolist()
        return low, high
