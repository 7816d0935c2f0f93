"""How far to shift the permanent numbers, to renew a share of the sample.

A unit was drawn if its number lay in [0, a), and after a shift of c it is drawn if that number lies in
[c, c + b), modulo 1. The shift is found from the two designs alone. One that looked at the numbers would change the πk.
"""

import hashlib
from functools import lru_cache

import numpy as np

from ...numerics import streams
from ...numerics.arrays import Floats
from ..design import Design
from .changes import FrameChanges
from .numbers import selected, within_one

_SHIFTS = np.union1d(np.append(0, np.geomspace(1e-9, 1, 2_000)), np.linspace(0, 1, 1_001))[:-1]
_ROUNDING = 1e-9
_STEADY = 100
"""With this many draws in every stratum, a window's end hardly varies."""
_TRIAL_UNITS = 10_000
_FEWEST_TRIAL_UNITS = 1_500
_TRIAL_CELLS = 1_500_000
_TRIAL_SHARES = np.array([0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.97])


class Overlap:
    """The share of the old sample that is expected to stay, by the shift. The last shift keeps least."""

    def __init__(self, shifts: Floats, kept: Floats) -> None:
        self._shifts, self._kept = shifts, kept
        self.most, self.least = float(kept[0]), float(kept[-1])

    def shift_for(self, kept: float) -> float:
        """The least that comes down to this share, or as near as any does."""
        if kept >= self.most - _ROUNDING:
            return 0.0
        if kept <= self.least + _ROUNDING:
            return float(self._shifts[-1])
        past = int(np.argmax(self._kept <= kept))
        pair = [past, past - 1]
        return float(np.interp(kept, self._kept[pair], self._shifts[pair]))

    def at(self, shift: float) -> float:
        return float(np.interp(shift, self._shifts, self._kept))


def _excess(values: Floats, points: Floats) -> Floats:
    """Σ max(value − point, 0), for each point."""
    values = np.sort(values)
    places = np.searchsorted(values, points)
    return np.asarray(
        np.append(np.cumsum(values[::-1])[::-1], 0)[places] - (len(values) - places) * points
    )


def overlap_of_windows(before: Floats, after: Floats, old_size: float) -> Overlap:
    """Exact for Poisson sampling. `before` and `after` are the survivors' chances, and `old_size` counts the dead too."""
    direct = _excess(before, _SHIFTS) - _excess(before - after, _SHIFTS)
    wrapped = _excess(after, 1 - _SHIFTS) - _excess(after - before, 1 - _SHIFTS)
    kept = np.clip((direct + wrapped) / old_size, 0, 1)
    lowest = _SHIFTS[kept <= kept.min() + _ROUNDING]
    # Where many shifts renew all that can be renewed, the middle one does so most surely.
    end = int(np.searchsorted(_SHIFTS, lowest[0] and (lowest[0] + lowest[-1]) / 2)) + 1
    return Overlap(_SHIFTS[:end], kept[:end])


@lru_cache(maxsize=32)
def _slot(digest: bytes) -> list[Overlap]:
    return []


def overlap_between(old: Design, new: Design, changes: FrameChanges) -> Overlap:
    """It is kept, for another share or seed on the same frames. It holds nothing of the frames themselves."""
    digest = hashlib.sha256(f"{old.procedure.key} {len(old.population)}".encode())
    strata = (one.strata.number_of for one in (old, new) if one.strata)
    for values in (changes.was, old.target, new.target, *strata):
        digest.update(b"/" + values.tobytes())
    if not (slot := _slot(digest.digest())):
        slot.append(_overlap_between(old, new, changes))
    return slot[0]


def _overlap_between(old: Design, new: Design, changes: FrameChanges) -> Overlap:
    """At a fixed size, a window ends where the n-th smallest number happens to lie. In small strata that costs
    overlap, so it is measured on trial numbers, which have nothing to do with the real ones."""
    survivors, total = changes.survivors, float(old.target.sum())
    was = changes.was[survivors]
    windows = overlap_of_windows(old.target[was], new.target[survivors], total)
    reps = min(-(-_TRIAL_UNITS // old.n), max(_TRIAL_CELLS // len(changes.was), 1))
    fewest = min((old.allocation or {"": old.n}).values())
    if not old.selection.fixed_size or fewest >= _STEADY or reps * old.n < _FEWEST_TRIAL_UNITS:
        return windows
    rng, theta = streams.seeded([0, 5]), np.zeros(reps)
    numbers, now = (rng.random((reps, len(one.population))) for one in (old, new))
    held = selected(old, numbers, theta)[:, was]
    now[:, survivors] = numbers[:, was]
    levels = windows.most - (windows.most - windows.least) * _TRIAL_SHARES
    near, far = [windows.shift_for(level) for level in levels], windows.shift_for(0)
    shifts = np.unique([0, *near, min(1.5 * near[-1], far), min(3 * near[-1], far), far])

    def kept(shift: float) -> float:
        moved = within_one(now - shift + (now < shift))
        return np.count_nonzero(held & selected(new, moved, theta)[:, survivors]) / (reps * total)

    return Overlap(shifts, np.minimum.accumulate([kept(shift) for shift in shifts]))
