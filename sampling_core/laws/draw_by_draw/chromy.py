"""The law of Chromy's procedure.

Along the list, the count of selected units is always the whole part of the cumulated π (*behind*)
or one more (*ahead*). That is a Markov chain with two states, which gives exact p(s) and πkl.
"""

import numpy as np

from ... import limits
from ...numerics.arrays import Floats, Ints, membership
from ...numerics.lazy import cached_property
from ...progress import tracked
from ..algorithms.guide_table import Guide, Lottery
from ..algorithms.subsets import all_subsets
from ..base import Batch, LineLaw, Space, merged

_JOINT_CELLS = 130_000_000


def ahead_chances(before: Ints, after: Ints, interval: int) -> tuple[Floats, Floats]:
    """The probability of being ahead after a unit, from behind and from ahead.

    `before` and `after` are the fractional parts of the cumulated π, times `interval`.
    """
    rising = after >= before
    from_behind = np.where(rising, (after - before) / (interval - before), 0)
    return from_behind, np.where(rising, 1, after / np.maximum(before, 1)) * (after > 0)


class ChromyLaw(LineLaw):
    """The walk starts at a unit in proportion to `starts`, or else at the first."""

    high_entropy = False

    def __init__(self, lengths: Ints, interval: int, n: int, starts: Ints | None = None) -> None:
        super().__init__(lengths, interval, n)
        self._starts = (np.arange(self.N) == 0).astype(np.intp) if starts is None else starts
        self.chunk = 4096
        self.draw_cost = 4 * n

    @cached_property
    def _start_chances(self) -> Floats:
        return np.asarray(self._starts / self._starts.sum())

    @cached_property
    def _edges(self) -> Ints:
        """Of two laps of the list."""
        return np.concatenate([[0], np.cumsum(np.tile(self._lengths, 2))])

    @cached_property
    def _tools(self) -> tuple[Lottery, Guide, Floats]:
        edges = self._edges.astype(float)
        return Lottery(self._start_chances), Guide(edges[1:]), edges

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        """One unit from each interval of the line, which is the same law in O(n) a sample.

        The unit that straddles the start of an interval is taken with the probability that makes
        up its π, unless the interval before took it. Otherwise a point falls on the rest.
        """
        lottery, guide, edges = self._tools
        interval = float(self._interval)
        start = lottery.draw(rng, reps)
        low, last = edges.take(start), np.full(reps, -1)
        samples = np.empty((self.n, reps), dtype=np.intp)
        for column in samples:
            straddler = guide.find(low)
            spent, end = low - edges.take(straddler), edges.take(straddler + 1)
            low += interval
            again = rng.random(reps) * (interval - spent) < end - (low - interval)
            again &= straddler != last
            point = np.minimum(end + np.floor(rng.random(reps) * (low - end)), low - 1)
            last = column[:] = np.where(again, straddler, guide.find(point))
        samples -= self.N * (samples >= self.N)
        return samples.T

    def draw_one(self, rng: np.random.Generator) -> Batch:
        """As `draw`, with every interval at once. Only "unless the interval before took it" is a loop."""
        interval, ends = self._interval, np.cumsum(self._lengths)
        starts = ends if self._starts is self._lengths else np.cumsum(self._starts)
        first = np.searchsorted(starts, rng.integers(starts[-1]), "right")
        low = (ends[first] - self._lengths[first] + interval * np.arange(self.n)) % ends[-1]
        straddlers = np.searchsorted(ends, low, "right")
        inside = ends[straddlers] - low
        again = rng.integers(interval - self._lengths[straddlers] + inside) < inside
        others = np.searchsorted(ends, (low + rng.integers(inside, interval)) % ends[-1], "right")
        units = [-1]
        for straddler, wanted, other in zip(
            straddlers.tolist(), again.tolist(), others.tolist(), strict=True
        ):
            units.append(straddler if wanted and straddler != units[-1] else other)
        return Batch(np.array([units[1:]]))

    def _moves(self, starts: Ints, offset: int) -> tuple[Floats, Floats]:
        """Transition probabilities [from state, to state, start], when the unit is taken and not."""
        before = (self._edges[starts + offset] - self._edges[starts]) % self._interval
        crossed, after = np.divmod(
            before + self._lengths[(starts + offset) % self.N], self._interval
        )
        ahead = np.array(ahead_chances(before, after, self._interval))
        moves = np.stack([1 - ahead, ahead], axis=1)
        count = crossed + np.array([[0, 1], [-1, 0]])[:, :, None]
        return moves * (count == 1), moves * (count == 0)

    def joint(self) -> Floats:
        N, starts = self.N, np.flatnonzero(self._start_chances)
        limits.require(len(starts) * N * N, _JOINT_CELLS, "Exact πkl would need a sum of {} terms")
        state = np.stack([self._start_chances[starts], np.zeros(len(starts))])
        # with_unit[state, offset, start]: the unit at that offset was taken, and we are in `state`.
        with_unit, joint = np.zeros((2, N, len(starts))), np.zeros((N, N))
        units = (np.arange(N)[:, None] + starts) % N
        for offset in tracked(range(N), "Walking along the list"):
            taken, passed = self._moves(starts, offset)
            earlier = with_unit[:, :offset]
            joint[units[:offset], units[offset]] += np.einsum(
                "aks,as->ks", earlier, taken.sum(axis=1)
            )
            earlier[:] = np.einsum("aks,abs->bks", earlier, taken + passed)
            with_unit[:, offset] = np.einsum("as,abs->bs", state, taken)
            state = np.einsum("as,abs->bs", state, taken + passed)
        return joint + joint.T

    def _list_samples(self) -> Space:
        count, starts = limits.ways(self.N, self.n), np.flatnonzero(self._start_chances)
        limits.require_listable(count, self.n)
        limits.require(
            count * self.N * len(starts),
            _JOINT_CELLS,
            "Listing the samples needs a sum of {} terms",
        )
        samples = all_subsets(self.N, self.n)
        held, total = membership(samples, self.N), np.zeros(count)
        for start in tracked(starts.tolist(), "Walking along the list"):
            state = np.outer([self._start_chances[start], 0], np.ones(count))
            for offset in range(self.N):
                taken, passed = (move[:, :, 0].T for move in self._moves(np.array([start]), offset))
                state = np.where(held[:, (start + offset) % self.N], taken @ state, passed @ state)
            total += state.sum(axis=0)
        return merged(samples, total)
