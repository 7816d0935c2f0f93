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
    """The others that are about as precise, the best first."""


def in_order_of_merit(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """By score, and among those that tie the plainest first, and then in the order given."""
    left = list(candidates)
    while left:
        least = min(one.score for one in left)
        tied = (one for one in left if one.score <= thresholds.TIE * least)
        first = max(tied, key=lambda one: list(_virtues(one).values()))
        left = [one for one in left if one is not first]
        yield first


def _virtues(candidate: Candidate) -> dict[str, bool]:
    """What settles a tie, the weightiest first, and whether the candidate has it."""
    strategy, procedure = candidate.strategy, candidate.strategy.spec.entry
    is_fixed = procedure.fixed_size and procedure.without_replacement
    is_on_target = procedure.strict or procedure.ignores_size
    has_model = ESTIMATORS[strategy.estimator or procedure.estimator].has_model
    is_exact = candidate.forecast.given[candidate.worst].method == "exact"
    return {
        "is the easiest to explain": strategy.is_baseline,
        "always gives the same number of different units": is_fixed,
        "gives each unit exactly the chance that it aims at": is_on_target,
        "needs only the weights to make its estimate": not has_model,
        "has an exact formula for its error when everyone answers": is_exact,
    }


def advantage(best: Candidate, rival: Candidate) -> str:
    """What speaks for the first where the two are about as precise, if anything does."""
    if best.strategy.complications < rival.strategy.complications:
        return "is simpler to carry out"
    if rival.strategy.spec.entry.follows_list and not best.strategy.spec.entry.follows_list:
        return "does not depend on the order of the list"
    theirs = _virtues(rival)
    return next((words for words, has in _virtues(best).items() if has and not theirs[words]), "")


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
    return Decision(
        best, sorted((one for one in tied if one is not best), key=lambda one: one.loss)
    )
