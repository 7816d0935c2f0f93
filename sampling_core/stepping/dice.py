"""The `Chance` that runs a procedure on random numbers: seeded, the caller's, or both."""

from collections import Counter, deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count

import numpy as np

from ..errors import BadInput
from ..frame import Frame
from ..numerics import streams
from ..numerics.arrays import Bools, Floats, Ints
from ..numerics.notation import counted, num, tex
from ..populations.population import Population
from .chance import Chance, Decision, Namer, Rejective
from .steps import Attempt, Lever

# A typed 0.3 belongs to the interval that starts at 0.1 + 0.2, whatever the rounding.
NUDGE = 1 + 1e-15

_FAILURES_SHOWN = 3
_FAILURES_SHOWN_IF_LIKELY = 12
_LIKELY = 0.3


class Dice(Chance):
    """Takes numbers from `given` while they last, then from `rng`.

    `overrides` replaces numbers by their place in the stream. The generator advances even where
    its number is replaced, so changing one draw leaves the later random numbers as they were.
    """

    def __init__(
        self,
        rng: np.random.Generator | None,
        given: Floats | None = None,
        overrides: Mapping[int, float] | None = None,
    ) -> None:
        super().__init__()
        self._rng = rng
        self._given = np.empty(0) if given is None else given
        self._overrides = overrides or {}
        self._used = 0
        self._planned: deque[Decision] = deque()
        self._deal = Lever(np.empty(0, dtype=np.intp), np.empty(0))
        self._deals: dict[tuple[Population, int], Lever] = {}
        self._dealt_to: Counter[Frame] = Counter()

    def enter(self, frame: Frame) -> None:
        """Begin a procedure. In another stratum or cluster, the same stream of numbers goes on."""
        self.frame, self.shares, self._lever, self._previous = frame, None, None, None

    def _new_deal(self) -> Lever:
        """A number for every unit of the population. Strata hold different units, and so share a deal."""
        self._dealt_to[self.frame] += 1
        key = (self.frame.population, self._dealt_to[self.frame])
        if key not in self._deals:
            self._deals[key] = self._take(len(self.frame.population))
        return self._deals[key]

    def _take(self, amount: int) -> Lever:
        start, self._used = self._used, self._used + amount
        given = self._given[start : self._used]
        if self._rng is None and len(given) < amount:
            raise BadInput(
                f"This sample needs at least {counted(self._used, 'random number')}, but uniforms "
                f"has {len(self._given)}. Give more, or pass rng as well to supply the rest."
            )
        values = np.empty(amount) if self._rng is None else self._rng.random(amount)
        values[: len(given)] = given
        for place, value in self._overrides.items():
            if start <= place < self._used:
                values[place - start] = value
        return Lever(np.arange(start, self._used), values)

    def _next(self) -> tuple[Lever, Decision | None]:
        """One number, and the decision that a shortcut planned for it unless it is overridden."""
        self._lever = lever = self._take(1)
        planned = self._planned.popleft() if self._planned else None
        return lever, None if lever.places[0] in self._overrides else planned

    def land(self, probabilities: Floats, name: Namer) -> tuple[int, float]:
        lever, planned = self._next()
        ends = np.cumsum(probabilities)
        if planned is not None and probabilities[int(planned)] > 0:
            entry = int(planned)
            lever.values[0] = ends[entry] - (1 - lever.values[0]) * probabilities[entry]
        else:
            entry = int(np.searchsorted(ends, lever.values[0] * NUDGE, side="right"))
            if entry == len(ends):  # the probabilities total a rounding error less than 1
                entry = int(np.flatnonzero(probabilities)[-1])
        self.trail.append(entry)
        return entry, float(lever.values[0])

    def toss(self, p: float, name: Namer) -> tuple[int, float]:
        number = float(self._next()[0].values[0])
        self.trail.append(entry := int(number * NUDGE >= p and p < 1))
        return entry, number

    def tosses(self, chances: Floats) -> Bools:
        return self._take(len(chances)).values < chances

    def any_of(self, count: int, name: Namer) -> int:
        self.trail.append(entry := min(int(self._next()[0].values[0] * NUDGE * count), count - 1))
        return entry

    def point(self, breaks: Callable[[], Floats]) -> float:
        lever, planned = self._next()
        if planned is not None:
            lever.values[0] = planned
        self.trail.append(float(lever.values[0]))
        return float(lever.values[0])

    def shuffle(self, units: Ints) -> Ints:
        deal, positions = self._new_deal(), self.frame.positions[units]
        self._lever = Lever(deal.places[positions], deal.values[positions], positions)
        order = np.argsort(self._lever.values, kind="stable")
        self.trail.extend(order.tolist())
        return units[order]

    def numbers_for(self, units: range, thresholds: Floats | None = None) -> Floats:
        if units.start == 0:
            # Every unit of the population gets one, so that permanent random numbers stay with
            # their units when the take-all set changes.
            self._deal = self._new_deal()
        positions = self.frame.positions[units.start : units.stop]
        numbers = self._deal.values[positions]
        self._lever = Lever(self._deal.places[positions], numbers, positions)
        if thresholds is not None:
            self.trail.extend((numbers >= thresholds).astype(int).tolist())
        return numbers

    def until_accepted(self, rejective: Rejective) -> list[int]:
        attempts: list[tuple[int, ...]] = []
        for number in count():
            first_step, acceptance = len(self.steps), rejective.acceptance(number)
            from_law = self._plan_if_hopeless(rejective, number, acceptance)
            self._previous = None
            verdict = rejective.attempt(number)
            self._planned.clear()
            attempts.append(self.frame.at(verdict.units))
            if from_law:
                opening = self.steps[first_step]
                note = "Skipping ahead to an accepted attempt, taken from the design's exact law: "
                told = opening.sentence[0].lower() + opening.sentence[1:]
                self.steps[first_step] = replace(opening, sentence=note + told)
            held = [unit for step in self.steps[first_step:] for unit in step.added]
            self.show(
                Attempt(
                    sentence=_verdict(number, verdict.fault, acceptance, from_law),
                    formula=rf"\Pr(\text{{accept}}) = {rejective.formula} = {_chance(acceptance)}",
                    line=rejective.line,
                    dropped=tuple(held) if verdict.fault else (),
                    attempts=list(attempts[-_FAILURES_SHOWN_IF_LIKELY - 1 :]),
                    number=number + 1,
                    accepted=not verdict.fault,
                    from_law=from_law,
                    acceptance=acceptance,
                )
            )
            if not verdict.fault:
                break
        return verdict.units

    def _plan_if_hopeless(self, rejective: Rejective, failures: int, acceptance: float) -> bool:
        """Attempts are independent, so skipping to the first accepted one changes nothing."""
        patience = _FAILURES_SHOWN_IF_LIKELY if acceptance >= _LIKELY else _FAILURES_SHOWN
        if rejective.shortcut is None or self._rng is None:
            return False
        if failures < patience or self._used < len(self._given):
            return False
        self._planned.extend(rejective.shortcut(streams.seeded(int(self._rng.integers(2**63)))))
        return True


def _chance(acceptance: float) -> str:
    return tex(acceptance) if acceptance > 1e-300 else r"\text{less than } 10^{-300}"


def _verdict(number: int, fault: str, acceptance: float, from_law: bool) -> str:
    if fault:
        return f"Attempt {number + 1} is rejected and all its units go back, because {fault}."
    if not from_law:
        return f"Attempt {number + 1} is accepted."
    wait = f"about {num(1 / acceptance, 2)}" if acceptance > 1e-300 else "more than 1e+300"
    return (
        "This attempt is accepted; it was taken from the design's exact law, because waiting for "
        f"one takes {wait} attempts on average."
    )
