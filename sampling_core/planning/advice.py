"""From a population and a few needs to a recommended strategy."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from ..designs.base import Design
from ..errors import BadInput, NotApplicable, SamplingError
from ..estimators.warnings import warnings_for
from ..numerics.checks import unknown, whole_number
from ..numerics.notation import counted, listing, num
from ..populations.population import Population
from ..progress import tracked
from ..simulation.measure import Measure, Method
from .precision import design_effect, precision_of
from .remedies import Remedy, order_gain, remedy_for, strata_effect
from .strategies import NAMES, SAMPFORD, SHORTLIST, SRS, Strategy

NEEDS = ("fixed-size", "unbiased-variance", "repeated", "by-hand")
_TIE = 1.02
"""Mean squared errors within this factor are equally good."""


@dataclass(frozen=True, eq=False)
class Advice:
    """Made by `advise`."""

    design: Design
    estimator: str
    variance_estimator: str
    design_effect: float
    """The mean squared error over the variance of simple random sampling."""
    method: Method
    """How `design_effect` was found."""
    reasons: list[str]
    """Sentences: why this one, and then `caveats`."""
    caveats: list[str] = field(repr=False)
    strategy: str = field(repr=False)
    design_effects: dict[str, Measure] = field(repr=False)
    """Of every strategy that meets the needs, the most precise first."""
    ruled_out: dict[str, str] = field(repr=False)
    remedies: list[Remedy] = field(repr=False)


class _Candidate(NamedTuple):
    strategy: Strategy
    squared_error: Measure

    @property
    def effect(self) -> Measure:
        if self.strategy.key == SRS:  # by definition, even where its variance is zero
            return Measure(1.0)
        return design_effect(self.strategy, self.squared_error)


def advise(
    population: Population,
    n: int,
    y: ArrayLike | None = None,
    needs: Iterable[str] = (),
    *,
    strategies: Iterable[str] = SHORTLIST,
) -> Advice:
    """Recommend the strategy with the least mean squared error among those that meet the needs.

    Parameters
    ----------
    y
        The study variable or a proxy for it: a column's name, or a value for each unit. By default, the population's own.
    needs
        Any of "fixed-size", "unbiased-variance", "repeated" and "by-hand".
    strategies
        The candidates, each "procedure" or "procedure:estimator". Simple random sampling is
        always among them.

    Examples
    --------
    >>> from sampling_core import example
    >>> advice = advise(example("mu284"), n=40, needs=["unbiased-variance"])
    >>> advice.design.procedure.key, advice.estimator, round(advice.design_effect, 3)
    ('rao-sampford', 'horvitz-thompson', 0.002)
    """
    population, wanted = _with_y(population, y), _checked_needs(needs)
    n = whole_number(n, "n", least=1)
    Strategy.on(population, n, SRS)  # what is wrong for it is wrong for all
    keys = list(dict.fromkeys([*_as_list(strategies, "strategies"), SRS]))
    fit, ruled_out = {}, {}
    for key in tracked(keys, "Weighing the strategies"):
        candidate = _considered(population, n, key, wanted)
        if isinstance(candidate, str):
            ruled_out[key] = candidate
        else:
            fit[key] = candidate
    if not fit:
        raise NotApplicable(
            f"No strategy meets every need with n = {n}. {ruled_out[SRS]} Use a larger n, or drop a need."
        )
    # A simulated figure competes at the top of its range, so noise never wins.
    ranked = sorted(fit.values(), key=lambda candidate: candidate.squared_error.at_most)
    bar = _TIE * ranked[0].squared_error.at_most
    leaders = [candidate for candidate in fit.values() if candidate.squared_error.at_most <= bar]
    best = min(leaders, key=_drawbacks)
    pair, remedies = best.strategy.pairing(), list(_remedies(best, fit))
    caveats = [*filter(None, [order_gain(*best)]), *map(_as_price, warnings_for(pair))]
    caveats += [remedy.sentence for remedy in remedies]
    return Advice(
        best.strategy.design,
        pair.estimator.key,
        pair.variance.key,
        best.effect.value,
        best.effect.method,
        [*_reasons(best, leaders, ranked, wanted), *caveats],
        caveats,
        best.strategy.key,
        {candidate.strategy.key: candidate.effect for candidate in ranked},
        ruled_out,
        remedies,
    )


def _with_y(population: Population, y: ArrayLike | None) -> Population:
    if not isinstance(population, Population):
        population = Population(population)
    if y is not None:
        if isinstance(y, list | tuple) and y and all(isinstance(name, str) for name in y):
            if len(y) > 1:
                raise BadInput(
                    "Advice is for one study variable at a time. Give the name of one column."
                )
            y = y[0]
        return population.using(y=y)
    if population.y is None:
        raise BadInput("Advice needs a study variable, or a proxy for it. Pass y.")
    return population


def _as_list(keys: Iterable[str], name: str) -> list[str]:
    if not isinstance(keys, Iterable):
        raise BadInput(f"Give {name} as a list of keys.")
    return [keys] if isinstance(keys, str) else list(keys)


def _checked_needs(needs: Iterable[str]) -> list[str]:
    wanted = _as_list(() if needs is None else needs, "needs")
    for need in wanted:
        if need not in NEEDS:
            raise unknown("need", need, NEEDS)
    return wanted


def _considered(population: Population, n: int, key: str, needs: list[str]) -> _Candidate | str:
    """The candidate, or why it is ruled out."""
    try:
        strategy = Strategy.on(population, n, key)
        if objection := _objection(strategy, needs):
            return objection
        error = precision_of(strategy).squared_error
    except SamplingError as refusal:
        if key not in NAMES and isinstance(refusal, BadInput):
            raise
        return str(refusal)
    if not math.isfinite(error.value):
        return "Its variance can be neither worked out nor simulated reliably."
    return _Candidate(strategy, error)


def _objection(strategy: Strategy, needs: list[str]) -> str:
    procedure, selection = strategy.design.procedure, strategy.design.selection
    if "fixed-size" in needs and not selection.distinct_and_fixed:
        return "The number of distinct units varies from sample to sample."
    if "repeated" in needs and not procedure.suits_repeated_surveys:
        return "It has no easy way to keep or rotate the sample over time."
    if "by-hand" in needs and not procedure.by_hand:
        return "It needs a computer."
    if "unbiased-variance" in needs and (pair := strategy.pairing()).variance_bias != "":
        zeros = selection.zero_pairs(from_table=False) if selection.n > 1 else 0
        cause = pair.variance_bias or f"{pair.variance.mention} estimator is an approximation"
        cause = f"{counted(zeros, 'pair')} of units never meet" if zeros else cause
        return f"It has no unbiased variance estimate here: {cause}."
    return ""


def _as_price(warning: str) -> str:
    """Beside a recommendation, a bare "use another" would contradict it."""
    cause, _, remedy = warning.rpartition(": ")
    return (
        f"{cause}: if that matters more than precision, {remedy}"
        if remedy.startswith("use")
        else warning
    )


def _drawbacks(candidate: _Candidate) -> tuple[int, ...]:
    """Among equally precise strategies: the plainest, then the one with the soundest intervals."""
    if candidate.strategy.key == SRS:
        return (-1,)
    pair, procedure = candidate.strategy.pairing(), candidate.strategy.design.procedure
    return (
        len(warnings_for(pair)),
        not pair.selection.distinct_and_fixed,
        not (procedure.strict or procedure.ignores_size),
        pair.variance_bias != "",
        candidate.squared_error.method != "exact",
    )


def _remedies(best: _Candidate, fit: dict[str, _Candidate]) -> Iterator[Remedy]:
    """For the winner, and for sampling by size if that would win once it was mended."""
    if own := remedy_for(*best):
        yield own
    by_size = [
        candidate
        for candidate in fit.values()
        if candidate.strategy.design.selection.aims_at_target and candidate is not best
    ]
    if by_size and not best.strategy.design.selection.aims_at_target:
        rival = fit.get(SAMPFORD) or min(by_size, key=lambda other: other.squared_error.at_most)
        if remedy := remedy_for(*rival):
            yield remedy


def _reasons(
    best: _Candidate, leaders: list[_Candidate], ranked: list[_Candidate], needs: list[str]
) -> Iterator[str]:
    design, rivals = best.strategy.design, [other for other in ranked if other is not best]
    if best.strategy.key != SRS:
        yield (
            f"Its design effect is {best.effect.in_words()}: that is its mean squared error over "
            "the variance of simple random sampling, and nothing that meets your needs is clearly lower."
        )
    elif best.squared_error.value == 0:
        yield "Simple random sampling has no error at all here, so nothing can beat it."
    else:
        why = "nothing else meets your needs"
        if rivals:
            why = f"the best of them has a design effect of {rivals[0].effect.in_words()}"
        yield f"None of the other strategies clearly beats simple random sampling here: {why}."
        yield "It is also the easiest to carry out and to explain."
    strata = strata_effect(design.population.size, design.selection.population_y, design.n)
    if strata < 0.9 * best.effect.value:
        yield (
            "Size can help in another way: four equal strata by size, each with a simple random "
            f"sample, have a design effect of {num(strata, 2)} (exact)."
        )
    if "repeated" in needs:
        yield f"It can be kept or rotated by {design.procedure.rotation}."
    equals = [other.strategy.name for other in leaders if other is not best]
    if equals and best.strategy.key != SRS:
        yield f"About as precise: {listing(equals)}."
