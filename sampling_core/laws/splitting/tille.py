"""The law of Tillé's elimination procedure.

At each level, the units have the πk of a sample of that size. A unit is safe while its πk is 1. At the
level where it first falls below 1 the unit has a risk of its own, and from then on it shares one risk
with all the others that have. That gives πkl in closed form, and a draw in O(N).
"""

import math

import numpy as np

from ...frame import CERTAIN
from ...numerics.arrays import Floats, Ints
from ...numerics.lazy import cached_property
from ...progress import pulse
from ..base import FormulaLaw, StrictLaw, cache_sized, log_or_minus_infinity

_WORTH_A_TABLE = 16


class TilleLaw(StrictLaw, FormulaLaw):
    """Inside this class a *place* is a unit's rank by ascending size, and step t leaves N − 1 − t units."""

    has_joint_among = True

    def __init__(self, pi: Floats, order: Ints, n: int) -> None:
        super().__init__(pi, n)
        self._order, self._place = order, np.argsort(order)
        size, steps = pi[order], np.arange(self.N - n)
        totals = np.cumsum(size)
        smaller = np.maximum(np.ceil(np.append(0, totals[:-1]) / size * CERTAIN), 1)
        self._entry = np.minimum(
            np.maximum.accumulate(np.maximum(np.arange(self.N) - smaller, 0)), self.N - n - 1
        ).astype(np.intp)
        """The step at which each place is first at risk."""
        self._exposed = np.searchsorted(self._entry, steps, "right")
        self._before = np.append(0, self._exposed[:-1])
        self._scale = (self._exposed - steps - 1) / totals[self._exposed - 1]
        self._size, self._pool = size, self._before - steps
        self._kept = np.minimum(self._scale[self._entry] * size, 1)
        self._shared = np.append(0, np.maximum(1 - self._scale[1:] / self._scale[:-1], 0))
        self.chunk = 8 * cache_sized(self.N)
        self.draw_cost = 3 * self.N

    def level(self, step: int) -> Floats:
        """Each unit's πk after this step. Before step 0 they are all 1."""
        if step < 0:
            return np.ones(self.N)
        return np.where(self._entry <= step, np.minimum(self._scale[step] * self._size, 1), 1)[
            self._place
        ]

    def _victims(self, reps: int, rng: np.random.Generator) -> Ints:
        """The units at risk stand in slots from the step's number on, so a step's victim is a slot."""
        numbers, steps = rng.random((self.N - self.n, reps)), np.arange(self.N - self.n)[:, None]
        share = np.where(self._exposed > self._before, self._shared * self._pool, 1)
        slots = (numbers * (self._pool / np.maximum(share, 1e-15))[:, None]).astype(np.intp) + steps
        rows, columns = np.nonzero(numbers >= share[:, None])
        edges = np.append(0, np.cumsum(1 - self._kept))
        first, last = self._before[rows], self._exposed[rows] - 1
        found = np.searchsorted(edges, edges[first] + numbers[rows, columns] - share[rows], "right")
        np.minimum(slots, self._before[:, None] - 1, out=slots)
        slots[rows, columns] = np.clip(found - 1, first, last)
        return np.asarray(slots)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        """The unit in the first slot moves into the victim's."""
        victims = self._victims(reps, rng)
        if reps < _WORTH_A_TABLE:
            return np.array([self._survivors(own) for own in victims.T])
        slots = np.repeat(self._order.astype(np.int32)[:, None], reps, axis=1)
        cells = victims * reps + np.arange(reps)
        for step, own in enumerate(cells):
            slots.ravel()[own] = slots[step]
        return slots[-self.n :].T

    def _survivors(self, victims: Ints) -> list[int]:
        pulse()
        slots: list[int] = self._order.tolist()
        for step, victim in enumerate(victims.tolist()):
            slots[victim] = slots[step]
        return slots[-self.n :]

    @cached_property
    def _duels(self) -> np.ndarray:
        """The steps at which just two units are at risk, so that both cannot survive."""
        return np.asarray(self._exposed - np.arange(self.N - self.n) == 2)

    def zero_pairs(self) -> int:
        last = np.flatnonzero(self._duels).max(initial=-1)
        return 0 if last < 0 else math.comb(int(self._exposed[last]), 2)

    def joint_among(self, units: Ints) -> Floats:
        """The product over the steps of 1 less both risks, from the step that exposes the larger unit."""
        both = np.where(self._duels, 0, np.maximum(1 - 2 * self._shared, 1e-300))
        later = np.append(np.cumprod(both[:0:-1])[::-1], 1)
        places = self._place[units]
        step, kept, size = self._entry[places, None], self._kept[places], self._size[places]
        earlier = self._scale[np.maximum(step - 1, 0)] * size * (kept[:, None] - self._shared[step])
        through = np.where(step == step.T, kept - (1 - kept[:, None]), earlier)
        table = np.where(self._duels[step], 0, np.maximum(through, 1e-300)) * later[step]
        return np.asarray(np.where(places[:, None] > places, table, table.T))

    def log_probability(self, samples: Ints) -> Floats:
        """Every step must spare the whole sample."""
        places, logs = self._place[samples], np.zeros(len(samples))
        entries, risks = self._entry[places], 1 - self._kept[places]
        for step, shared in enumerate(self._shared):
            spared = (
                1 - shared * (entries < step).sum(axis=1) - (risks * (entries == step)).sum(axis=1)
            )
            doomed = (entries <= step).sum(axis=1) >= self._exposed[step] - step
            logs += log_or_minus_infinity(np.where(doomed, 0, np.maximum(spared, 1e-300)))
        return logs
