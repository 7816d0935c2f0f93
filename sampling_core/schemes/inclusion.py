"""A design's πk and πkl: exact where the law can give them, and simulated beyond its limits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import TooLarge
from ..frame import Frame
from ..laws.base import Law
from ..numerics.arrays import NO_UNIT, Floats, Ints, distinct, quotient, read_only
from ..numerics.checks import Seed, generator, require_known, whole_number
from ..numerics.counting import pair_totals, unit_totals
from ..numerics.lazy import cached_property
from ..progress import tracked
from .samples import Probabilities

_SIMULATED_SAMPLES = 100_000
_FEWEST_SAMPLES = 200
_SIMULATED_CELLS = 400_000_000


class Request(NamedTuple):
    method: str
    reps: int
    """How many samples to draw, if it comes to that."""
    rng: np.random.Generator

    @classmethod
    def checked(cls, method: str, reps: int | None, rng: Seed, units: int) -> "Request":
        require_known("method", method, ("auto", "exact", "simulated"))
        # As many as the slowest laws, at O(N) each, draw in a few seconds.
        usual = _SIMULATED_CELLS // (max(units, 1) * 10)
        usual = int(np.clip(usual, _FEWEST_SAMPLES, _SIMULATED_SAMPLES))
        reps = usual if reps is None else whole_number(reps, "reps", least=1)
        return cls(method, reps, generator(rng))


class LawProbabilities:
    """One law on its `positions`. Exact probabilities are worked out once, or found too large."""

    def __init__(self, positions: Ints, law: Law, strict_on: Frame | None = None) -> None:
        """`strict_on` is a frame whose nP are known to be the πk."""
        self.positions, self.law, self._strict_on = positions, law, strict_on

    @cached_property
    def _pi(self) -> Floats | str:
        try:
            return read_only(np.array(self.law.inclusion()))
        except TooLarge as refusal:
            return str(refusal) if self._strict_on is None else self._strict_on.pi

    @cached_property
    def _joint(self) -> Floats | str:
        law = self.law
        sentence = "Exact πkl needs a table of all pairs of {} units"
        try:
            limits.require(law.N, limits.JOINT_UNITS, sentence, NO_PAIRS)
            if isinstance(self._pi, str):
                return self._pi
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
        if self.law.joint_is_a_formula:
            return self.law.N <= limits.JOINT_UNITS
        return not isinstance(self._joint, str)

    @property
    def has_few_pairs(self) -> bool:
        """Whether the table is too large, but the law can do without it for some units."""
        return self.law.N > limits.JOINT_UNITS and self.law.has_joint_among

    def joint_among(self, units: Ints) -> Floats:
        if not self.has_few_pairs:
            everyone = np.array_equal(units, np.arange(self.law.N))
            return self.joint if everyone else self.joint[np.ix_(units, units)]
        law, count = self.law, len(units)
        joint = np.zeros((count, count)) if law.fixed_size and law.n < 2 else law.joint_among(units)
        np.fill_diagonal(joint, self.pi[units])
        return joint

    @cached_property
    def pair_weights(self) -> Floats:
        return np.pad(pair_weights(self.pi, self.joint), (0, 1))

    @cached_property
    def zero_pairs(self) -> int:
        """Pairs of units that can each be drawn, but never together."""
        drawn = self.pi > 0
        return int(np.count_nonzero(self.joint[np.ix_(drawn, drawn)] == 0)) // 2

    def inclusion(self, request: Request) -> Probabilities:
        if request.method != "simulated" and (self.has_pi or request.method == "exact"):
            return exactly(self.pi)
        counts = np.zeros(self.law.N)
        for samples in self._tables(request, "Simulating πk"):
            counts += unit_totals(samples, self.law.N)
        return _simulated(counts, request, "" if request.method == "simulated" else str(self._pi))

    def joint_inclusion(self, request: Request, units: Ints) -> Probabilities:
        """Of distinct `units`, in the law's numbering."""
        if request.method == "exact" or (
            request.method == "auto" and (self.has_few_pairs or self.has_joint)
        ):
            return exactly(self.joint_among(units))
        counts, places = np.zeros((len(units), len(units))), np.full(self.law.N + 1, NO_UNIT)
        places[units] = np.arange(len(units))
        for samples in self._tables(request, "Simulating πkl"):
            counts += pair_totals(places[samples], len(units))
        found = _simulated(
            counts, request, "" if request.method == "simulated" else str(self._joint)
        )
        if self.has_pi:
            np.fill_diagonal(found.values, self.pi[units])
            np.fill_diagonal(found.standard_error, 0)
        return found

    def _tables(self, request: Request, task: str) -> Iterator[Ints]:
        law = self.law
        block = max(law.chunk, min(5_000, 2_000_000 // max(law.N, 1)))
        for start in tracked(range(0, request.reps, block), task):
            samples = law.draw_many(min(block, request.reps - start), request.rng).units
            yield distinct(samples) if law.repeats else samples


NO_PAIRS = "Procedure 11 (Rao-Sampford) with Hájek's variance estimator needs no πkl"


def pair_weights(pi: Floats, joint: Floats) -> Floats:
    return quotient(np.outer(pi, pi) - joint, joint)


def _or_refusal(result: Floats | str) -> Floats:
    if isinstance(result, str):
        raise TooLarge(result)
    return result


def exactly(values: Floats) -> Probabilities:
    return Probabilities(read_only(values), "exact", np.broadcast_to(0.0, values.shape))


def _simulated(counts: Floats, request: Request, reason: str) -> Probabilities:
    # Half a count keeps "never seen" from passing for a certain zero.
    p = (counts + 0.5) / (request.reps + 1)
    errors = np.sqrt(p * (1 - p) / request.reps)
    return Probabilities(counts / request.reps, "simulated", errors, request.reps, reason)


def combined(
    values: Floats, sources: Iterable[Probabilities], errors: Callable[[], Floats]
) -> Probabilities:
    """Exact if all that it is made from are."""
    for source in sources:
        if source.method == "simulated":
            return Probabilities(values, "simulated", errors(), source.reps, source.reason)
    return exactly(values)


def inclusion_of(
    laws: Sequence[LawProbabilities], certain: Ints, N: int, request: Request
) -> Probabilities:
    """For independent laws among N units."""
    values, errors, found = np.zeros(N), np.zeros(N), []
    values[certain] = 1
    for part in laws:
        found.append(own := part.inclusion(request))
        values[part.positions], errors[part.positions] = own.values, own.standard_error
    return combined(values, found, lambda: errors)


def joint_of(
    laws: Sequence[LawProbabilities], certain: Ints, N: int, request: Request, units: Ints
) -> Probabilities:
    """The same for pairs of `units`, which may repeat. Across laws, πkl is πkπl."""
    law_of, number = np.full(N, NO_UNIT), np.zeros(N, dtype=np.intp)
    for h, part in enumerate(laws):
        law_of[part.positions], number[part.positions] = h, np.arange(len(part.positions))
    pi, errors = np.isin(units, certain).astype(float), np.zeros(len(units))
    found: list[tuple[Ints, Probabilities]] = []
    for h in np.setdiff1d(law_of[units], NO_UNIT):
        places = np.flatnonzero(law_of[units] == h)
        wanted, again = np.unique(number[units[places]], return_inverse=True)
        own: Probabilities
        if len(wanted) > 1:
            own = laws[h].joint_inclusion(request, wanted)
        else:
            own, again = laws[h].inclusion(request), np.repeat(wanted, len(places))
        if own.values.ndim == 1 or not np.array_equal(again, np.arange(len(wanted))):
            own = _picked(own, again)
        if len(places) == len(units):
            return own
        pi[places], errors[places] = np.diagonal(own.values), np.diagonal(own.standard_error)
        found.append((places, own))

    def filled(table: Floats, name: str) -> Floats:
        for places, own in found:
            table[np.ix_(places, places)] = getattr(own, name)
        return table

    return combined(
        filled(np.outer(pi, pi), "values"),
        (own for _, own in found),
        lambda: filled(np.hypot(np.outer(pi, errors), np.outer(errors, pi)), "standard_error"),
    )


def _picked(found: Probabilities, units: Ints) -> Probabilities:
    """A row and a column for each of `units`. From a list of πk, they must all be one unit."""
    cells = np.ix_(units, units) if found.values.ndim == 2 else np.tile(units, (len(units), 1))
    return replace(found, values=found.values[cells], standard_error=found.standard_error[cells])
