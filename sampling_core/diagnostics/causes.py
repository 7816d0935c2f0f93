"""Why a pairing's intervals will not keep their promise.

Faults of the pairing itself follow from the design. Faults that hang on y are judged on the
population's y where it is known, and otherwise on a y that grows with size, and on a constant one.
"""

import math
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from .. import thresholds
from ..estimators.linearisation import Influence
from ..estimators.selection import Selection
from ..numerics.arrays import Floats, Ints, quotient
from ..numerics.notation import counted, num
from ..schemes.pairing import Pairing
from .coverage import simulated_coverage, sketched_coverage


class Cause(NamedTuple):
    kind: Literal["pairing", "tiny", "missed", "unstable"]
    words: str
    """The first half of a sentence."""


def causes_of(pair: Pairing) -> list[Cause]:
    selection = pair.selection
    if selection.n < 2 or pair.single_draws:
        return []

    def work() -> list[Cause]:
        found = [Cause("pairing", words) for words in _of_the_pairing(pair)]
        on_y = _on_y(pair, explained=bool(found)) if selection.knows_y else _on_sizes(pair, found)
        return [*found, *on_y]

    return selection.once(("causes", pair.key, pair.gamma), work)


def causes_in_the_design(pair: Pairing) -> list[Cause]:
    """Those that take no guess at y."""
    if pair.selection.n < 2 or pair.single_draws:
        return []
    return [*(Cause("pairing", words) for words in _of_the_pairing(pair)), *_on_weights(pair)]


def has_own_fault(pair: Pairing) -> bool:
    """Whether the design alone shows a fault, which is quick to tell."""
    return pair.selection.n > 1 and not pair.single_draws and any(_of_the_pairing(pair))


def _of_the_pairing(pair: Pairing) -> Iterator[str]:
    parts = [(where, part) for where, part in pair.parts if part.selection.n]
    if pair.estimator.unweighted and not all(
        part.selection.ratio_has_own_law or part.selection.equal_chances for _, part in parts
    ):
        yield "The ratio estimator ignores the weights, so under this design it has a bias that does not shrink with n"
    nominal = (part.selection for _, part in parts if part.estimator.by_target)
    if math.hypot(*map(_worst_bias, nominal)) > thresholds.NOTICEABLE_BIAS:
        yield "The nominal estimator divides by the targets, which are not this design's πk, so it is biased"
    if pair.variance.collapses:
        yield f"{_estimate(pair)} is too large on average, because {pair.variance_bias}"
    if (
        pair.variance.stages == 2
        and not pair.variance.by_stage
        and pair.variance_bias
        and all(part.selection.fixed_size for _, part in parts)
    ):
        yield f"{_estimate(pair)} treats the clusters as drawn with replacement, so it tends to be too large"
        return
    faults: dict[str, list[tuple[str, str]]] = {}
    for where, part in parts:
        # Strata with the same fault, counts aside, share a sentence.
        for words in _of_the_formula(part):
            faults.setdefault(re.sub(r"[\d,]+ pairs?", "", words), []).append((where, words))
    for (where, words), *others in faults.values():
        elsewhere = f" (and {counted(len(others), 'other')} like it)" if others else ""
        yield f"In {where}{elsewhere}, t{words[1:]}" if where else words


def _of_the_formula(pair: Pairing) -> Iterator[str]:
    selection, estimator, variance = pair.selection, pair.estimator, pair.variance
    estimate, zeros = _estimate(pair), selection.zero_pairs(from_table=False)
    never_meet = f"{counted(zeros or 0, 'pair')} of units can never be drawn together"
    size_varies = not selection.fixed_size or (selection.repeats and estimator.distinct_units)
    feels_the_size = estimator.distinct_units or estimator.by_target
    if variance.assumes_fixed_size and size_varies and feels_the_size:
        yield f"{estimate} assumes a fixed sample size, so it misses the variation that a random size adds"
    elif variance.assumes_high_entropy and not selection.high_entropy:
        how = (
            never_meet if zeros else "this design allows only some of the samples, or favours them"
        )
        yield f"{estimate} assumes a well-mixed (high-entropy) design, but {how}, so its intervals can be far too short or too long"
    elif bias := variance.bias(selection):
        also = f", and {never_meet}" if zeros and never_meet != bias else ""
        yield f"{estimate} is biased here, because {bias}{also}"


def _estimate(pair: Pairing) -> str:
    return f"T{pair.variance.mention[1:]} estimate"


def _worst_bias(selection: Selection) -> float:
    """By Cauchy and Schwarz, the most standard errors that dividing by the target can be off."""
    if selection.procedure.strict:
        return 0.0
    pi = selection.rough_pi
    return float(np.sqrt(quotient((pi - selection.target) ** 2, pi, 0).sum()))


def _on_y(pair: Pairing, *, explained: bool) -> Iterator[Cause]:
    selection, estimate = pair.selection, _estimate(pair)
    influence, trial = selection.influence(pair.estimator), simulated_coverage(pair)
    if is_exact(selection.y, influence):
        influence = influence._replace(effects=np.zeros(selection.N))
    if trial.negative > thresholds.OFTEN_NEGATIVE if trial else _is_erratic(pair):
        how_often = "is often" if trial else "can be"
        yield Cause("pairing", f"{estimate} {how_often} negative here, which leaves no interval")
        explained = True
    trial = trial or sketched_coverage(influence)
    short = trial.share < thresholds.LEAST_COVERAGE
    units, share = influence.rarely_seen()
    lopsided = (
        share > thresholds.MOST_OF_THE_VARIANCE
        and share > thresholds.TIMES_THEIR_SHARE * len(units) / selection.N
    )
    if (lopsided and is_tiny(selection.size, influence.hits, units)) or (
        short and (lopsided or (share > thresholds.MUCH_OF_THE_VARIANCE and not explained))
    ):
        yield _few_units(selection, influence, units, share)
    elif short and not explained:
        if abs(trial.bias) > 2 * thresholds.NOTICEABLE_BIAS:
            words = f"With this design and y, {pair.estimator.mention} is so biased that its intervals often miss"
        else:
            words = f"{estimate} is very unstable for this y at this sample size, so its intervals often miss"
        yield Cause("unstable", words)


def _is_erratic(pair: Pairing) -> bool:
    return any(part.variance.erratic(part.selection) for _, part in pair.parts)


def is_exact(y: Floats, influence: Influence) -> bool:
    """Whether all that is left of the error is rounding, as when y is proportional to size."""
    return bool(influence.variance**0.5 <= 1e-12 * np.abs(y).sum())


def is_tiny(size: Floats, hits: Floats, units: Ints) -> bool:
    """Whether the first of `units` stands out by a huge weight, and not by a large y."""
    return bool(
        size[units[0]] < np.median(size)
        and hits[units[0]] < thresholds.TINY_CHANCE * np.median(hits)
    )


def make_of_the_variance(units: Ints, share: float) -> str:
    part = "nearly all" if share > thresholds.NEARLY_ALL else f"about {round(share, 1):.0%}"
    return f"{'makes' if len(units) == 1 else 'make'} {part} of the variance"


def _few_units(
    selection: Selection, influence: Influence, units: Ints, share: float, unless: str = ""
) -> Cause:
    names, one = selection.population.name(*selection.positions[units]), len(units) == 1
    make = make_of_the_variance(units, share)
    if not is_tiny(selection.size, influence.hits, units):
        words = f"Most samples miss {names}, which {make}, so the interval is usually too short"
        return Cause("missed", words)
    weight = num(float(f"{1 / influence.hits[units].min():.2g}"))
    gives = "A tiny size gives" if one else "Tiny sizes give"
    weighs = "a weight of about" if one else "weights of up to"
    return Cause(
        "tiny",
        f"{gives} {names} {weighs} {weight}, so {unless}{'it' if one else 'they'} {make}, "
        "which hardly any sample shows",
    )


def _on_sizes(pair: Pairing, found: list[Cause]) -> Iterator[Cause]:
    selection, size = pair.selection, pair.selection.population.size
    # A fixed pattern of scatter, so that no estimator is exact by accident.
    scatter = np.resize(1 + 0.25 * np.sin(np.arange(min(len(size), 10_007)) ** 2), len(size))
    growing = pair._replace(selection=selection.with_y(size / size.max() * scatter))
    for cause in _on_y(growing, explained=bool(found)):
        yield cause._replace(
            words=f"If y grows with size, {cause.words[0].lower()}{cause.words[1:]}"
        )
    yield from _on_weights(pair)


def _on_weights(pair: Pairing) -> Iterator[Cause]:
    selection = pair.selection
    level = selection.with_y(np.ones(len(selection.population)))
    influence = level.influence(pair.estimator)
    units, share = influence.rarely_seen()
    if share > thresholds.NEARLY_ALL and is_tiny(selection.size, influence.hits, units):
        yield _few_units(level, influence, units, share, "unless y is tiny there too ")
