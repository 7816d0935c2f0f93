"""Why a strategy is advised, and what to beware of, in sentences."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ... import thresholds
from ...numerics.arrays import Floats
from ...numerics.notation import counted, listing, num, percent
from ..descriptions import how_drawn, how_estimated
from ..promise import Promise
from ..remedies import Remedy, order_gain, remedy_for
from ..strategies import SAMPFORD, Strategy
from .choice import Decision, advantage
from .needs import lacking_in
from .scores import Candidate
from .weighing import Weighing


class Explanation(NamedTuple):
    weighing: Weighing
    decision: Decision
    promise: Promise

    def summary(self) -> list[str]:
        applied = self.promise.applied
        return [*self.promise.in_words(), *how_drawn(applied), how_estimated(applied.estimator)]

    def why(self) -> Iterator[str]:
        best, candidates = self.decision.best, self.weighing.candidates
        ahead = sorted(filter(self._leads, candidates), key=lambda one: -one.figure.value)
        compared = f"We compared {len(candidates):,} designs{self._on_what()}."
        if len(candidates) == 1:
            yield "No other design that was tried meets your needs."
        elif not self.promise.applied.selection.n:
            yield "Every unit is taken, so no design can do better."
        elif best.strategy.is_baseline and not any(one.value for one in best.forecast.errors):
            yield "Simple random sampling has no error at all here, so nothing can beat it."
        elif not self.promise.forecaster.variables and math.isfinite(best.loss):
            yield from self._on_models(compared)
        elif not ahead:
            yield f"{compared} None is clearly more precise than this one."
        else:
            yield f"{compared} Those that are more precise than this one have drawbacks."
        # One sentence for each kind of reason, about the most precise design that it applies to.
        told = {bool(self.weighing.faults(one)): one for one in ahead}
        yield from map(self._passed_over, sorted(told.values(), key=lambda one: one.figure.value))
        if (goal := self.weighing.goal) and goal.is_met(
            best.forecast, thresholds.WELL_PAST_THE_GOAL
        ):
            yield "It is more precise than you asked for, because we found no smaller sample that is as dependable."
        if best.strategy.is_baseline:
            yield "It is also the easiest to carry out and to explain."
        elif equals := self.decision.equals:
            names = listing([one.strategy.name for one in equals], 3)
            yield f"{names} {'is' if len(equals) == 1 else 'are'} about as precise, so little hangs on the choice."
            if rival := next((one for one in equals if advantage(best, one)), None):
                yield f"We prefer this one to {rival.strategy.name}, because it {advantage(best, rival)}."
        yield from self._on_the_frame()

    def _leads(self, rival: Candidate) -> bool:
        """By enough to show in the chart."""
        own, theirs = self.decision.best.figure.value, rival.figure.value
        written = self.weighing.scales.yardstick.written
        return thresholds.TIE * theirs**2 < own**2 and written(theirs) != written(own)

    def _on_what(self) -> str:
        if len(self.promise.forecaster.variables) < 2:
            return ""
        if self.weighing.goal:
            return ", and judged each by its worst result among your variables"
        return ", each on the variable where it gains least over simple random sampling"

    def _passed_over(self, rival: Candidate) -> str:
        best, yardstick = self.decision.best, self.weighing.scales.yardstick
        own, theirs = best.figure.value, rival.figure.value
        gain = (
            f"{yardstick.noun} of {yardstick.written(theirs)} in place of {yardstick.written(own)}"
        )
        if yardstick.is_relative:
            gain = f"about {percent(1 - theirs / own, 1)} less error"
        lead = f"{rival.strategy.name} would have {gain}"
        if faults := self.weighing.faults(rival):
            return f"{lead}. That is too little gain to make up for its warning: {_first_sentence(faults[0])}"
        if rival.strategy.complications > best.strategy.complications:
            return f"{lead}. That is too little gain for the extra work of {_extra_work(rival.strategy, best.strategy)}."
        return f"{lead}, but so small a lead may not hold."

    def _on_the_frame(self) -> Iterator[str]:
        population = self.promise.forecaster.population
        if zeros := len(population) - population.with_a_size:
            yield (
                f"The size is zero for {counted(zeros, 'unit')}, so designs that draw by size were ruled out: they would never "
                "reach those units. With real sizes for them, a smaller sample might do."
            )
        if "repeated" in self.weighing.entrants.needs:
            yield (
                "It can keep most of its sample from one survey to the next, even when units join or leave the frame. For that, each unit "
                "must keep one random number for life, its permanent random number, and each new unit must get one."
            )

    def _on_models(self, compared: str) -> Iterator[str]:
        losses = self.decision.best.losses
        yield (
            f"{compared} This one is the safest when you do not know how the answers will follow the size. "
            f"We tried {len(losses)} ways in which they could, and its error was never more than {num(losses.max() ** 0.5, 3)} "
            "times the least that any unbiased design could have (approximate)."
        )
        for other in self.weighing.candidates:
            if other.strategy == Strategy.named(SAMPFORD) and other is not self.decision.best:
                yield f"With chances in proportion to size, it could be {num(other.loss**0.5, 2)} times that least error."

    def caveats(self) -> Iterator[str]:
        """The trade is stated here, once, and no other design is urged."""
        weighing, best, applied = self.weighing, self.decision.best, self.promise.applied
        yield from lacking_in(applied.design.population, weighing.entrants.needs)
        if faults := weighing.faults(best):
            yield from faults
            others = sorted(weighing.candidates, key=lambda one: one.figure.value)
            if sound := next((one for one in others if not weighing.faults(one)), None):
                yield (
                    f"It is advised all the same, because the best design without a warning, {sound.strategy.name}, "
                    f"would have {_more(sound.loss / best.loss)}."
                )
            elif len(weighing.candidates) > 1:
                yield "It is advised all the same, because every design that was compared has a warning."
        if (variable := self._worst_total()) is not None and best.forecast.luck[best.worst] == 1:
            yield from filter(
                None, [order_gain(applied.with_y(variable), best.forecast.given[best.worst])]
            )

    def _worst_total(self) -> Floats | None:
        quantity = self.promise.forecaster.quantities[self.decision.best.worst]
        return quantity.scenario.trend if quantity.is_known and not quantity.is_share else None

    def remedies(self) -> Iterator[Remedy]:
        """For the winner, and for sampling by size if that would gain by one."""
        best, n = self.decision.best, self.weighing.n
        if self._worst_total() is None:
            return
        population = self.promise.forecaster.variables[best.worst].population
        if own := remedy_for(best.strategy.on(population, n), best.forecast.given[best.worst]):
            yield own
        tried = [one.strategy for one in self.weighing.candidates if one.by_size]
        if not population.size.all():  # that alone has ruled them out
            tried = [one for one in self.weighing.ruled_out if one.spec.entry.strict]
        plain = [one for one in tried if not one.spec.is_stratified]
        if best.by_size or not plain or n >= population.with_a_size:
            return
        rival = next((one for one in plain if one == Strategy.named(SAMPFORD)), plain[0])
        applied = rival.on(population, n)
        remedy = remedy_for(applied, applied.accuracy().squared_error)
        most = best.effect.value * (thresholds.REMEDY_CATCHES_UP if population.size.all() else 1)
        if remedy and remedy.design_effect.value < most:
            yield remedy

    def out_of_time(self) -> str:
        return (
            f"The time ran out, so this is the best of the {counted(len(self.weighing.candidates), 'design')} that led "
            "until then. Its figures hold, and you can go on with it, though another design may do better."
        )


def _extra_work(rival: Strategy, best: Strategy) -> str:
    if rival.fits_a_line and not best.fits_a_line:
        return "fitting a regression line to the answers"
    return "using more columns in the draw" if rival.columns else "splitting the units into strata"


def _first_sentence(words: str) -> str:
    """Without the variables that it is about."""
    first = re.sub(r"^For .*?: (?=[A-Z])", "", words).partition(". ")[0].removesuffix(".")
    return f"{first[0].lower()}{first[1:]}."


def _more(ratio: float) -> str:
    """From a ratio of mean squared errors."""
    root = ratio**0.5
    return (
        f"about {percent(root - 1)} more error"
        if root < 2
        else f"about {num(root, 2)} times the error"
    )
