"""What a strategy promises at one n: the figures that a planner leads with, and what they rest on."""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from ..estimators.intervals import reach_of
from ..numerics.lazy import cached_property
from ..numerics.measure import Measure
from ..numerics.notation import counted, listing, num, percent
from .forecast import NO_GOAL, Forecast, Forecaster, PrecisionGoal
from .strategies import AppliedStrategy


def margin_in_words(margin: float, *, is_share: bool = False) -> str:
    if not math.isfinite(margin):
        return "unknown"
    written = percent(margin, 3 if 0.1 <= margin < 1 else 2)
    return f"±{written.replace('%', ' points') if is_share else written}"


class Promise:
    def __init__(
        self,
        applied: AppliedStrategy,
        forecaster: Forecaster,
        forecast: Forecast,
        goal: PrecisionGoal | None,
        at_random: int | None = None,
    ) -> None:
        """`at_random` is what simple random sampling needs for the goal, if that is known."""
        self.applied, self.forecaster, self.forecast = applied, forecaster, forecast
        self.goal, self._at_random = goal, at_random
        self.units = round(applied.selection.expected_size)
        figures = (goal or NO_GOAL).figures(forecast)
        self.worst = int(np.argmax([np.nan_to_num(one.at_most, nan=-1) for one in figures]))
        """The quantity that is least precise."""

    @property
    def margin(self) -> Measure:
        return self.forecast.margins[self.worst]

    def margin_of(self, forecast: Forecast, k: int | None = None) -> str:
        """In words, for the quantity `k`, or else the worst."""
        k = self.worst if k is None else k
        return margin_in_words(forecast.margins[k].value, is_share=forecast.quantities[k].is_share)

    @cached_property
    def at_random(self) -> int | None:
        """The units that simple random sampling needs to match it. More than N if none will do."""
        if self._at_random is not None or not self.forecast.is_finite:
            return self._at_random
        N, rate = len(self.forecaster.population), self.forecaster.response_rate
        units = min(max(self.units, 2), N - 1)
        srs = self.forecaster.of_the_baseline(units) if units else self.forecast
        each = zip(self.forecast.errors, srs.errors, strict=True)
        effect = max((own.value / other.value for own, other in each if other.value), default=1.0)
        goal = self.forecast.reach**2 * effect * (1 / max(units * rate, 1) - 1 / N)

        def matches(n: int) -> bool:
            """The variance of simple random sampling is in proportion to 1/answers − 1/N."""
            return reach_of(n * rate - 1) ** 2 * (1 / (n * rate) - 1 / N) <= goal * (1 + 1e-9)

        return 1 + bisect_left(range(1, N + 1), True, key=matches)

    def what_it_is_for(self) -> str:
        """The margin of error."""
        if not (variables := self.forecaster.variables):
            return "The margin is for a total. It is only a rough guide, since no column resembles what you will measure."
        each = [
            f"{self.margin_of(self.forecast, k)} for {one.in_words}"
            for k, one in enumerate(variables)
        ]
        rate = self.forecaster.response_rate
        answer = f", if {percent(rate, 3)} answer" if rate < 1 else ""
        if answer and self._has_take_all:
            answer = (
                f", if the units taken for certain all answer, and {percent(rate, 3)} of the others"
            )
        return f"The margin is {listing(each, 12)}{answer}."

    def in_words(self) -> Iterator[str]:
        """What the user gets."""
        forecast, variables = self.forecast, self.forecaster.variables
        about = "" if self.applied.selection.has_one_size else "about "
        drawn = f"With {about}{counted(self.units, 'unit')}"
        if not forecast.is_finite:
            yield "The precision of this design can be neither worked out nor simulated reliably."
            return
        if variables:
            each = (
                f"{self.margin_of(forecast, k)} for {one.in_words} ({forecast.margins[k].method})"
                for k, one in enumerate(variables)
            )
            yield f"{drawn}, the margin of error is {listing(list(each), 12)}."
        else:
            yield f"{drawn}, the margin of error of a total is roughly {self.margin_of(forecast)} (approximate)."
        if self.applied.strategy.is_baseline or not (needed := self.at_random):
            return
        same = "to reach your goal" if self.goal else "to be as precise"
        if len(variables) > 1 and not self.goal:
            same = "to match it on the variable where it gains least"
        if needed > len(self.forecaster.population):
            yield f"Plain simple random sampling would get too few answers {same}, however many units it drew."
        else:
            yield f"Plain simple random sampling would need about {counted(needed, 'unit')} {same}."

    def assumptions(self) -> list[str]:
        return [
            *self.luck(),
            *self.on_the_variables(),
            *self.on_the_scatter(),
            *self.on_clusters(),
            *self.on_missing_answers(),
            *self.on_take_all_units(),
            *self._on_the_margin(),
        ]

    def _on_the_margin(self) -> Iterator[str]:
        if self.applied.selection.n and self.forecast.is_finite:
            everyone = " if everyone answers" if self.forecaster.response_rate == 1 else ""
            yield (
                f"The margin is {num(self.forecast.reach, 3)} standard errors (Student's t), and holds for all the units together{everyone}. "
                "For a part of them, such as one region, expect a wider one."
            )

    def luck(self) -> Iterator[str]:
        lucky, plain = self.forecast.on_the_frame(), self.forecast
        k = int(plain.luck.argmax()) if plain.luck[self.worst] == 1 else self.worst
        if (on_the_frame := self.margin_of(lucky, k)) != (to_plan_on := self.margin_of(plain, k)):
            follows_list = self.applied.design.procedure.follows_list
            where = "the order of the list" if follows_list else "how the values happen to fall"
            yield (
                f"On the frame's own figures for {self.forecaster.variables[k].name}, the margin of error would be {on_the_frame}. "
                f"Part of that is an accident of {where}, which your answers will not repeat, so plan on {to_plan_on}."
            )

    def on_missing_answers(self) -> Iterator[str]:
        if (rate := self.forecaster.response_rate) < 1:
            who = "the units drawn by chance" if self._has_take_all else "the units"
            yield (
                f"This allows for answers from only {percent(rate, 3)} of {who}. It assumes that those who do not answer "
                "are like those who do: if they differ, no sample size makes up for it."
            )

    @property
    def _has_take_all(self) -> bool:
        return bool(self.applied.selection.n and len(self.applied.selection.certain))

    @cached_property
    def if_take_all_units_fail(self) -> Forecast | None:
        """None if nothing is assumed of them."""
        if self.forecaster.response_rate == 1 or not self._has_take_all:
            return None
        return self.forecaster.if_take_all_units_fail(self.applied, self.forecast)

    def on_take_all_units(self) -> Iterator[str]:
        if not (worse := self.if_take_all_units_fail) or not self.forecast.is_finite:
            return
        selection, rate = self.applied.selection, self.forecaster.response_rate
        who = f"All {len(selection.certain):,} units that are taken for certain are"
        if len(selection.certain) == 1:
            who = "The one unit that is taken for certain is"
        variables, costs = self.forecaster.variables, []
        for k in range(len(variables)) or [self.worst]:
            before, after = self.margin_of(self.forecast, k), self.margin_of(worse, k)
            cost = (
                f"stays at about {after}" if before == after else f"grows from {before} to {after}"
            )
            costs.append(f"{cost} for {variables[k].name}" if len(variables) > 1 else cost)
        yield (
            f"{who} assumed to answer, so plan to follow up. If such units answer only {percent(rate, 3)} of the time, "
            f"like the rest, the margin of error {listing(costs, 12)} (approximate)."
        )

    def on_the_variables(self) -> Iterator[str]:
        """What the figures take for granted about the answers."""
        variables = self.forecaster.variables
        if known := [one.name for one in variables if not one.is_guessed]:
            yield f"The figures hold if the answers vary from unit to unit in the same way as {listing(known, 12)} in the frame, your list of units."

    def on_the_scatter(self) -> Iterator[str]:
        if not self.forecaster.variables:
            yield (
                f"The margin rests on a guess: that the answers grow with the size, and that units of the same, average size differ by about {percent(self.forecaster.scatter)}. "
                "If they differ twice as much, it is about twice as wide."
            )

    def on_clusters(self) -> Iterator[str]:
        if self.applied.design.clusters and not all(
            one.is_known for one in self.forecaster.quantities
        ):
            yield (
                "The real margin of error will probably be wider. These figures assume that units in the same cluster "
                "are no more alike than other units of their size, and usually they are."
            )
