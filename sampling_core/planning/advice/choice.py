"""Which of the scored strategies to stand behind."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ... import thresholds
from ...estimators.totals.catalogue import ESTIMATORS
from ..strategies import Strategy
from .scores import Candidate

IsWarned = Callable[[Candidate], bool]


class Decision(NamedTuple):
    best: Candidate
    equals: list[Candidate]
    """The others that are about as precise."""


def in_order_of_merit(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """By score, and among those that tie the plainest first, and then in the order given."""
    left = list(candidates)
    while left:
        least = min(one.score for one in left)
        first = min((one for one in left if one.score <= thresholds.TIE * least), key=_drawbacks)
        left = [one for one in left if one is not first]
        yield first


def _drawbacks(candidate: Candidate) -> tuple[bool, ...]:
    strategy, procedure = candidate.strategy, candidate.strategy.spec.entry
    return (
        not strategy.is_baseline,
        not (procedure.fixed_size and procedure.without_replacement),
        not (procedure.strict or procedure.ignores_size),
        ESTIMATORS[strategy.estimator or procedure.estimator].has_model,
        candidate.forecast.given[candidate.worst].method != "exact",
    )


def decide(
    candidates: Sequence[Candidate], is_warned: IsWarned, holder: Strategy | None = None
) -> Decision:
    """One that carries a warning wins only if it is clearly better than every one without.

    `holder` is the strategy that n was found for, which keeps its place in a tie. A warning takes a
    simulation to find, so no more are looked for than the rule needs.
    """
    in_order = list(in_order_of_merit(candidates))
    best = in_order[0]
    close = (one for one in in_order if best.loss > thresholds.WORTH_A_WARNING * one.loss)
    if not all(map(is_warned, close)):
        best = next(one for one in in_order if not is_warned(one))
    for one in in_order:
        holds = one.strategy is holder and one.score <= thresholds.TIE * best.score
        if holds and not is_warned(one):
            best = one
    tied = (one for one in in_order if 1 / thresholds.TIE <= one.loss / best.loss <= thresholds.TIE)
    return Decision(best, [one for one in tied if one is not best])
