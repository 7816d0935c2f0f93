"""The law of Durbin's Method I, whose next draw depends on the order of the earlier ones."""

import math

import numpy as np

from ... import limits
from ...numerics.arrays import Floats, Ints
from ...progress import tracked
from ..algorithms.guide_table import pick_in_rows
from ..base import Law, Space, cache_sized, merged
from ..listed import durbin_pairs

HALF = 0.5 - 1e-14
_MOST_CELLS = 500_000_000


def next_chances(chances: Floats, drawn: Ints) -> Floats:
    """Each row's probabilities at the next draw, given those at this one and the unit it took."""
    rows = np.arange(len(chances))
    boost = 1 / (1 - 2 * chances)
    weights = chances * (boost + boost[rows, drawn][:, None])
    weights[rows, drawn] = 0
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _branched(paths: Ints, chances: Floats) -> tuple[Ints, Floats, Ints]:
    """Every path extended by every unit that it can draw: new paths, new chances, old rows."""
    rows, units = np.nonzero(chances)
    return np.column_stack([paths[rows], units]), next_chances(chances[rows], units), rows


def find_breakdown(P: Floats, n: int) -> tuple[list[int], int, float] | None:
    """A path on which some probability reaches ½ before the last draw: path, unit, probability."""
    limits.require(
        len(P) * n, _MOST_CELLS, "One sample by Durbin's Method I works out {} probabilities"
    )
    # Always drawing the likeliest unit finds most breakdowns without a search.
    path: list[int] = []
    chances = P[None]
    for _ in tracked(range(n - 2), "Looking for a breakdown"):
        path.append(int(chances.argmax()))
        chances = next_chances(chances, np.array(path[-1:]))
        if chances.max() >= HALF:
            return path, int(chances.argmax()), float(chances.max())
    paths, chances = np.empty((1, 0), dtype=np.intp), P[None]
    for to_check in range(n - 2, 0, -1):
        # A draw lowers 1/(largest probability) by at most 2, which clears most paths at once.
        risky = 1 / chances.max(axis=1) - 2 * to_check <= 1 / HALF
        if not risky.any():
            return None
        limits.require(
            int(risky.sum()) * len(P) ** 2,
            limits.TABLE_CELLS,
            "Durbin's Method I may break down here, and ruling that out needs a table of {} numbers",
        )
        paths, chances, _ = _branched(paths[risky], chances[risky])
        row, unit = np.unravel_index(chances.argmax(), chances.shape)
        if chances[row, unit] >= HALF:
            return paths[row].tolist(), int(unit), float(chances[row, unit])
    return None


class DurbinLaw(Law):
    def __init__(self, P: Floats, n: int) -> None:
        super().__init__(len(P), n)
        self._P = P
        self.chunk = cache_sized(2 * self.N)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        chances = np.tile(self._P, (reps, 1))
        columns = [pick_in_rows(chances, rng)]
        for _ in range(self.n - 1):
            chances = next_chances(chances, columns[-1])
            columns.append(pick_in_rows(chances, rng))
        return np.column_stack(columns)

    def inclusion(self) -> Floats:
        return self.n * self._P

    def joint(self) -> Floats:
        return durbin_pairs(self._P) if self.n == 2 else super().joint()

    def _list_samples(self) -> Space:
        orders = limits.ways(self.N, self.n) * math.factorial(min(self.n, 20))
        limits.require_listable(orders, self.n, 5 * limits.LISTED_SAMPLES)
        paths, chances, reach = np.empty((1, 0), dtype=np.intp), self._P[None], np.ones(1)
        for _ in range(self.n - 1):
            before = chances
            paths, chances, rows = _branched(paths, chances)
            reach = reach[rows] * before[rows, paths[:, -1]]
        rows, units = np.nonzero(chances)
        return merged(np.column_stack([paths[rows], units]), reach[rows] * chances[rows, units])
