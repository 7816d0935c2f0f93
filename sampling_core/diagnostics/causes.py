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
    """What goes wrong, and then why. It has no full stop."""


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
        yield "The estimate is off on average, however large the sample, because the ratio estimator ignores the weights that this design needs"
    nominal = (part.selection for _, part in parts if part.estimator.by_target)
    if math.hypot(*map(_worst_bias, nominal)) > thresholds.NOTICEABLE_BIAS:
        yield "The estimate is off on average, because the nominal estimator divides by the chances that were aimed at, which are not this design's πk"
    if pair.variance.collapses:
        yield f"The margin of error is too wide on average. {_formula(pair)} is too large, because {pair.variance_bias}"
    if (
        pair.variance.stages == 2
        and not pair.variance.by_stage
        and pair.variance_bias
        and all(part.selection.fixed_size for _, part in parts)
    ):
        yield f"The margin of error tends to be too wide. {_formula(pair)} treats the clusters as drawn with replacement"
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
    formula, zeros = _formula(pair), selection.zero_pairs(from_table=False)
    never_meet = f"{counted(zeros or 0, 'pair')} of units can never be drawn together"
    size_varies = not selection.fixed_size or (selection.repeats and estimator.distinct_units)
    feels_the_size = estimator.distinct_units or estimator.by_target
    if variance.assumes_fixed_size and size_varies and feels_the_size:
        yield f"The margin of error is too narrow. {formula} assumes a fixed sample size, and here the size varies by chance"
    elif variance.assumes_high_entropy and not selection.high_entropy:
        how = (
            never_meet if zeros else "this design allows only some of the samples, or favours them"
        )
        yield f"The margin of error can be far too narrow or too wide. {formula} assumes a well-mixed (high-entropy) design, but {how}"
    elif variance.plain_fault:
        yield f"The margin of error that the survey reports will only be approximate, because {variance.plain_fault}"
    elif bias := variance.bias(selection):
        also = f", and {never_meet}" if zeros and never_meet != bias else ""
        yield f"The margin of error will only be approximate. {formula} is biased here, because {bias}{also}"


def _formula(pair: Pairing) -> str:
    return f"Its formula, {pair.variance.mention} estimate,"


def _worst_bias(selection: Selection) -> float:
    """By Cauchy and Schwarz, the most standard errors that dividing by the target can be off."""
    if selection.procedure.strict:
        return 0.0
    pi = selection.rough_pi
    return float(np.sqrt(quotient((pi - selection.target) ** 2, pi, 0).sum()))


def _on_y(pair: Pairing, *, explained: bool) -> Iterator[Cause]:
    selection = pair.selection
    influence, trial = selection.influence(pair.estimator), simulated_coverage(pair)
    if is_exact(selection.y, influence):
        influence = influence._replace(effects=np.zeros(selection.N))
    if trial.negative > thresholds.OFTEN_NEGATIVE if trial else _is_erratic(pair):
        how_often = "is often" if trial else "can be"
        words = f"A sample may give no margin of error at all. {_formula(pair)} {how_often} negative here"
        yield Cause("pairing", words)
        explained = True
    trial = trial or sketched_coverage(influence)
    short = trial.share < thresholds.LEAST_COVERAGE
    if short and trial.undefined > thresholds.OFTEN_NEGATIVE and not selection.fixed_size:
        words = f"The sample's size varies by chance, and about {trial.undefined:.0%} of the samples (simulated) are too small to give a margin of error"
        yield Cause("unstable", words)
        explained = True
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
            why = f"{pair.estimator.mention} is off on average for this variable"
        else:
            why = "so small a sample cannot measure its own error well for this variable"
        yield Cause(
            "unstable", f"The true value often lies outside the margin of error, because {why}"
        )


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
    return f"{'causes' if len(units) == 1 else 'cause'} {part} of the variation between samples"


def _few_units(
    selection: Selection, influence: Influence, units: Ints, share: float, unless: str = ""
) -> Cause:
    names, one = selection.population.name(*selection.positions[units]), len(units) == 1
    make = make_of_the_variance(units, share)
    if not is_tiny(selection.size, influence.hits, units):
        words = f"The margin of error is usually too narrow, because most samples miss {names}, which {make}"
        return Cause("missed", words)
    weight = num(float(f"{1 / influence.hits[units].min():.2g}"))
    gives = "A tiny size gives" if one else "Tiny sizes give"
    weighs = "a weight of about" if one else "weights of up to"
    return Cause(
        "tiny",
        "Now and then the estimate will be far off, and the other samples' margins of error do not show that risk. "
        f"{gives} {names} {weighs} {weight}, so {unless}{'it' if one else 'they'} {make}",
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
        yield _few_units(level, influence, units, share, "unless the answer is tiny there too ")
