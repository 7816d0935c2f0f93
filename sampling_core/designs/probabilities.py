"""A design's πk and πkl: exact where the law can give them, and simulated beyond its limits."""

from collections.abc import Iterator

import numpy as np

from .. import limits
from ..errors import TooLarge
from ..estimators.selection import Selection
from ..frame import Frame
from ..laws.base import Law
from ..lazy import cached_property
from ..numerics.arrays import Floats, Ints, distinct, read_only
from ..numerics.counting import pair_totals, unit_totals
from ..progress import tracked
from .results import Probabilities

_SIMULATED_SAMPLES, _FEWEST_SAMPLES, _SIMULATED_CELLS = 100_000, 200, 400_000_000


class Exact:
    """Exact probabilities in the frame's numbering. Each is worked out once, or found too large."""

    def __init__(self, frame: Frame, law: Law, *, strict: bool) -> None:
        self._frame, self._law, self._strict = frame, law, strict

    @cached_property
    def _pi(self) -> Floats | str:
        try:
            return read_only(np.array(self._law.inclusion()))
        except TooLarge as refusal:
            return self._frame.pi if self._strict else str(refusal)

    @cached_property
    def _joint(self) -> Floats | str:
        law = self._law
        if isinstance(self._pi, str):
            return self._pi
        try:
            limits.require(
                law.N,
                limits.JOINT_UNITS,
                "Exact πkl needs a table of all pairs of {} units",
                _NO_PAIRS,
            )
            joint = np.zeros((law.N, law.N)) if law.fixed_size and law.n < 2 else law.joint()
        except TooLarge as refusal:
            return str(refusal)
        np.fill_diagonal(joint, self._pi)
        return read_only(joint)

    @property
    def pi(self) -> Floats:
        return _or_refusal(self._pi)

    @property
    def joint(self) -> Floats:
        return _or_refusal(self._joint)

    @property
    def has_pi(self) -> bool:
        return not isinstance(self._pi, str)

    @property
    def has_joint(self) -> bool:
        return not isinstance(self._joint, str)

    @cached_property
    def zero_pairs(self) -> int:
        """Pairs of units that can each be drawn, but never together."""
        drawn = self.pi > 0
        return int(np.count_nonzero(self.joint[np.ix_(drawn, drawn)] == 0)) // 2


_NO_PAIRS = "Procedure 11 (Rao-Sampford) with Hájek's variance estimator needs no πkl"


def _or_refusal(result: Floats | str) -> Floats:
    if isinstance(result, str):
        raise TooLarge(result)
    return result


def exactly(values: Floats) -> Probabilities:
    return Probabilities(read_only(values), "exact", np.broadcast_to(0.0, values.shape))


def default_reps(law: Law) -> int:
    """As many samples as the slowest laws, at O(N) each, draw in a few seconds."""
    return int(np.clip(_SIMULATED_CELLS // (law.N * 10), _FEWEST_SAMPLES, _SIMULATED_SAMPLES))


def _tables(law: Law, reps: int, rng: np.random.Generator, task: str) -> Iterator[Ints]:
    block = max(law.chunk, min(5_000, 2_000_000 // max(law.N, 1)))
    for start in tracked(range(0, reps, block), task):
        samples = law.draw_many(min(block, reps - start), rng).units
        yield distinct(samples) if law.repeats else samples


def _standard_error(counts: Floats, reps: int) -> Floats:
    # Half a count keeps "never seen" from passing for a certain zero.
    p = (counts + 0.5) / (reps + 1)
    return np.asarray(np.sqrt(p * (1 - p) / reps))


def simulated_inclusion(
    selection: Selection, law: Law, reps: int, rng: np.random.Generator, reason: str
) -> Probabilities:
    counts = np.zeros(law.N)
    for samples in _tables(law, reps, rng, "Simulating πk"):
        counts += unit_totals(samples, law.N)
    errors = selection.in_population(_standard_error(counts, reps), certain=0)
    return Probabilities(selection.in_population(counts / reps), "simulated", errors, reps, reason)


def simulated_joint(
    selection: Selection, law: Law, reps: int, rng: np.random.Generator, reason: str
) -> Probabilities:
    counts = np.zeros((law.N, law.N))
    for samples in _tables(law, reps, rng, "Simulating πkl"):
        counts += pair_totals(samples, law.N)
    values, errors = counts / reps, _standard_error(counts, reps)
    if selection.has_pi:
        np.fill_diagonal(values, selection.pi)
        np.fill_diagonal(errors, 0)
    return Probabilities(
        selection.pairs_in_population(values),
        "simulated",
        selection.pairs_in_population(errors, certain=0),
        reps,
        reason,
    )
