"""`Chance` is a procedure's only source of randomness, and the recorder of its steps.

A procedure is written once against this class. `Dice` runs it on random numbers, and the explorer
in `tree.py` runs it down every branch.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..frame import Frame
from ..numerics.arrays import Bools, Floats, Ints
from ..numerics.notation import frac, num, tex
from ..progress import pulse
from .steps import ByHand, Choice, Draw, Lever, Step, window

Namer = Callable[[int], str]
_MOST_BY_HAND = 30

Decision = int | float
"""One branch taken: the index of an option, or the random number of a `point`."""


class Verdict(NamedTuple):
    """How an attempt ended. `fault` says why it is rejected, and is empty if it is accepted."""

    units: list[int]
    fault: str = ""


class Rejective(NamedTuple):
    """An attempt that is repeated until it is accepted."""

    attempt: Callable[[int], Verdict]
    """Carries out the attempt with this number, counting from 0."""
    acceptance: Callable[[int], float]
    formula: str
    """The acceptance probability in LaTeX."""
    line: int
    shortcut: Callable[[np.random.Generator], Sequence[Decision]] | None = None
    """Draws the decisions of an accepted attempt from the law, for when waiting is hopeless."""
    alike: bool = True
    """Whether all attempts use the same probabilities."""


class Chance(ABC):
    """The random acts that procedures are made of. Units are numbered as in the frame."""

    recording = True
    frame: Frame

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.trail: list[Decision] = []
        self.shares: Floats | None = None
        """Set by a procedure whose estimator needs the size of each sample unit's group."""
        self._lever: Lever | None = None
        self._previous: Floats | None = None

    @abstractmethod
    def land(self, probabilities: Floats, name: Namer) -> tuple[int, float]:
        """Lay a random number on the cumulated probabilities, and return the entry and number."""

    @abstractmethod
    def point(self, breaks: Callable[[], Floats]) -> float:
        """A number in [0, 1) of which it matters only between which `breaks` it falls."""

    @abstractmethod
    def shuffle(self, units: Ints) -> Ints:
        """The units in random order."""

    @abstractmethod
    def numbers_for(self, units: range, thresholds: Floats | None = None) -> Floats:
        """The units' own random numbers. A range that starts at unit 0 begins a new deal.

        With `thresholds`, it matters only whether each number is below its threshold.
        """

    @abstractmethod
    def until_accepted(self, rejective: Rejective) -> list[int]:
        """Repeat an attempt until it is accepted, and return its units."""

    def toss(self, p: float, name: Namer) -> tuple[int, float]:
        """0 with probability p, and otherwise 1; and the random number."""
        return self.land(np.array([p, 1 - p]), name)

    def tosses(self, chances: Floats) -> Bools:
        return np.array([self.toss(p, str)[0] == 0 for p in chances.tolist()])

    def any_of(self, count: int, name: Namer) -> int:
        return self.land(np.full(count, 1 / count), name)[0]

    def show(self, step: Step) -> None:
        """Record a step, and tie to it the random numbers used since the last one."""
        if self.recording:
            pulse()
            self.steps.append(replace(step, lever=self._lever, decisions=len(self.trail)))
            self._lever = None

    def forget_number(self) -> None:
        """Tie no step to the random numbers used since the last one."""
        self._lever = None

    def pick(
        self,
        weights: Floats,
        *,
        line: int,
        lead: str,
        weight: Namer | None = None,
        rule: Namer | None = None,
        by_hand: Callable[[int], ByHand] | None = None,
        spare: float = 0.0,
        keep: Callable[[int], bool] = lambda unit: True,
    ) -> int:
        """Draw one unit with probability proportional to its weight.

        `lead` begins the step's sentence, and `weight(k)` is the LaTeX that works out unit k's
        weight. If `lead` does not name the weights, `rule(k)` tells a learner how to find unit k's
        probability, and `by_hand(k)` shows the numbers on the way. `spare` is the weight of drawing
        nothing, which returns N. A unit that fails `keep` is drawn but does not join the sample.
        """
        frame, total = self.frame, float(weights.sum()) + spare
        chances = np.append(weights, spare) / total
        unit, number = self.land(chances, lambda k: frame.label(k) if k < frame.N else "nothing")
        if not self.recording:
            return unit
        shown = window(frame.N, unit)
        if unit == frame.N:
            outcome, formula = "falls past every unit", rf"p(\text{{nothing}}) = {tex(chances[-1])}"
        else:
            outcome = f"lands on {frame.name(unit)}"
            working = weight(unit) if weight else ""
            formula = worked_draw(frame.sub(unit), weights[unit], total, working)
        self.show(
            Draw(
                sentence=f"{lead}; the random number {num(number)} {outcome}.",
                formula=formula,
                line=line,
                added=frame.at([unit]) if unit < frame.N and keep(unit) else (),
                units=frame.positions[shown],
                probabilities=chances[shown].copy(),
                previous=None if self._previous is None else self._previous[shown].copy(),
                below=float(chances[: shown.start].sum()),
                hidden=frame.N - (shown.stop - shown.start),
                rule=rule(unit) if rule and unit < frame.N else "",
                total=total,
                by_hand=by_hand(unit) if by_hand and unit < frame.N <= _MOST_BY_HAND else ByHand(),
                hit=unit - shown.start if unit < frame.N else None,
                number=number,
            )
        )
        self._previous = chances
        return unit

    def choose(
        self,
        weights: Floats,
        name: Namer,
        *,
        what: str,
        line: int,
        lead: str,
        formula: Namer,
        adds: Callable[[int], Sequence[int]] = lambda entry: (),
        kind: type[Choice] = Choice,
    ) -> int:
        """Draw one of several named things. `adds` gives the units that it puts in the sample."""
        chances = weights / weights.sum()
        entry, number = self.land(chances, name)
        if self.recording:
            shown = window(len(chances), entry, most=40, width=20)
            self.show(
                kind(
                    sentence=f"{lead}; the random number {num(number)} lands on {name(entry)}.",
                    formula=formula(entry),
                    line=line,
                    added=self.frame.at(adds(entry)),
                    names=[name(k) for k in range(shown.start, shown.stop)],
                    what=what,
                    first=shown.start,
                    probabilities=chances[shown].copy(),
                    below=float(chances[: shown.start].sum()),
                    hidden=len(chances) - (shown.stop - shown.start),
                    hit=entry - shown.start,
                    number=number,
                )
            )
        return entry


def worked_draw(sub: str, weight: float, total: float, working: str) -> str:
    """A unit's weight, then its probability. Weights that total 1 are probabilities already."""
    if abs(total - 1) < 1e-12:
        return f"p{sub} = {working + ' = ' if working else ''}{tex(weight)}"
    lead = rf"w{sub} = {working} = {tex(weight)}, \quad " if working else ""
    return f"{lead}p{sub} = {frac(weight, total)} = {tex(weight / total)}"
