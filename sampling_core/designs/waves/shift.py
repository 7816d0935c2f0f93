"""How far to shift the permanent numbers, to renew a share of the sample.

A unit was drawn if its number lay in [0, a), and after a shift of c it is drawn if that number lies in
[c, c + b), modulo 1. The shift is found from the a and b alone. One that looked at the numbers would change the πk.
"""

import numpy as np

from ...numerics.arrays import Floats

_SHIFTS = np.union1d(np.append(0, np.geomspace(1e-9, 1, 2_000)), np.linspace(0, 1, 1_001))[:-1]


def _excess(values: Floats, points: Floats) -> Floats:
    """Σ max(value − point, 0), for each point."""
    values = np.sort(values)
    places = np.searchsorted(values, points)
    return np.asarray(
        np.append(np.cumsum(values[::-1])[::-1], 0)[places] - (len(values) - places) * points
    )


class Overlap:
    """The share of the old sample that is expected to stay, by the shift."""

    def __init__(self, before: Floats, after: Floats, old_size: float) -> None:
        """`before` and `after` are the survivors' chances. `old_size` counts the dead too."""
        direct = _excess(before, _SHIFTS) - _excess(before - after, _SHIFTS)
        wrapped = _excess(after, 1 - _SHIFTS) - _excess(after - before, 1 - _SHIFTS)
        kept = np.clip((direct + wrapped) / old_size, 0, 1)
        end = int(np.argmax(kept <= kept.min() + 1e-9)) + 1
        self._shifts, self._kept = _SHIFTS[:end], kept[:end]
        self.most, self.least = float(kept[0]), float(kept[end - 1])

    def shift_for(self, kept: float) -> float:
        """The least that comes down to this share, or as near as any does."""
        if kept >= self.most - 1e-9 or kept <= self.least:
            return float(self._shifts[-1]) if kept < self.most - 1e-9 else 0.0
        past = int(np.argmax(self._kept <= kept))
        pair = [past, past - 1]
        return float(np.interp(kept, self._kept[pair], self._shifts[pair]))

    def at(self, shift: float) -> float:
        return float(np.interp(shift, self._shifts, self._kept))
