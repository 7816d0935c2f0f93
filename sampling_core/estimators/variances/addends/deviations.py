"""The formulas with a term for each draw: its squared distance from the others, times a factor."""

from collections.abc import Callable

import numpy as np

from ....numerics.arrays import Floats, quotient
from ....numerics.notation import frac, tex
from .. import balanced_and_spread, formulas
from ..formulas import Given
from .base import (
    Addends,
    Compared,
    Draws,
    beyond_rounding,
    named_terms,
    raised,
    said,
    single,
    squared_difference,
)


def about_a_centre(
    idea: str,
    about: Compared,
    centre: float,
    centre_name: str,
    factors: Floats | float,
    factor_tex: Callable[[int], str],
) -> Addends:
    x = beyond_rounding(about.values, about.values)
    centre = float(beyond_rounding(centre, x))
    gaps = beyond_rounding(x - centre, x)

    def told(k: int) -> tuple[str, str]:
        return (
            f"For {about.name(k)}, {about.symbol} is {said(x[k])}, which is {said(abs(gaps[k]))} away from {centre_name}, {said(centre)}",
            rf"{factor_tex(k)} \times {squared_difference(x[k], centre)}",
        )

    values = factors * gaps**2
    return Addends(idea, about, len(x), values, single(np.arange(len(x))), told, centre)


def scatter_idea(about: Compared) -> str:
    return (
        f"The more they differ, the more another sample could have given another estimate. So each {about.noun} "
        "adds its squared distance from their average."
    )


def independent(given: Given) -> Addends:
    about = Draws(given).t
    m = len(about.values)
    centre = float(about.values.mean())
    return about_a_centre(
        scatter_idea(about), about, centre, "the average", m / (m - 1), lambda k: frac(m, m - 1)
    )


def _by_groups(given: Given, factor: float) -> Addends:
    draws = Draws(given)
    assert given.terms.shares is not None
    shares, t = draws.of(given.terms.shares), draws.of(given.t)
    return about_a_centre(
        "Each guess adds its squared distance from the estimate, in proportion to its random group's share G of the size.",
        draws.guesses(quotient(t, shares, 0)),
        float(t.sum()),
        "what the draws give together",
        factor * shares,
        lambda k: rf"{tex(factor)} \times {tex(shares[k])}",
    )


def with_replacement(given: Given) -> Addends:
    if given.estimator.by_groups and given.terms.shares is not None:
        return _by_groups(given, 1 / (int(given.terms.counts[0]) - 1))
    return independent(given)


def random_groups(given: Given) -> Addends:
    return _by_groups(given, formulas.random_groups_factor(given.selection))


def hajek(given: Given) -> Addends:
    draws = Draws(given)
    about, pi = draws.t, given.pi[draws.units]
    m, centre = len(pi), formulas.hajek_centre(given.t, given.terms.of(1 - given.pi))[0]
    equal = given.selection.equal_chances
    centred = f"The centre is the average of the t{'' if equal else ', weighted by 1 − π'}."
    return about_a_centre(
        f"Each {about.noun} adds its squared distance from a centre t*, times its chance 1 − π of being left out, times n/(n − 1). {centred}",
        about,
        float(centre),
        "the average" if equal else "the centre",
        m / (m - 1) * (1 - pi),
        lambda k: rf"{frac(m, m - 1)} \times (1 - {tex(pi[k])})",
    )


def brewer_hanif(given: Given) -> Addends:
    about, correction = Draws(given).t, formulas.brewer_hanif_correction(given)
    m = len(about.values)
    return about_a_centre(
        f"Each {about.noun} adds its squared distance from their average, times {said(correction)}. That allows for none being drawn twice, and comes from all the π and a guess γ = {given.gamma:g} at how y scatters.",
        about,
        float(about.values.mean()),
        "the average",
        correction * m / (m - 1),
        lambda k: rf"{frac(m, m - 1)} \times {tex(correction)}",
    )


def ohlsson(given: Given) -> Addends:
    draws, n = Draws(given), given.selection.n
    terms, target = draws.of(given.terms.values), given.selection.target[draws.units]
    m = len(terms)
    divisor = rf"{n} \times {m - 1}"
    return about_a_centre(
        "Each guess adds its squared distance from their average, times the chance 1 − nP that it was meant to have of being left out. Here m is the number drawn.",
        draws.guesses(m * terms),
        float(terms.sum()),
        "the average",
        (1 - target) / (n * (m - 1)),
        lambda k: frac(f"1 - {tex(target[k])}", divisor),
    )


def _of_estimates(about: Compared) -> Addends:
    m = len(about.values)
    return about_a_centre(
        "The estimate is their average, and each adds its squared distance from that.",
        about,
        float(about.values.mean()),
        "the average",
        1 / (m * (m - 1)),
        lambda k: frac(1, rf"{m} \times {m - 1}"),
    )


def replicates(given: Given) -> Addends:
    m = given.selection.subsamples
    assert m is not None
    return _of_estimates(
        Compared(
            m * given.t.reshape(m, -1).sum(axis=1),
            lambda k: f"subsample {k + 1}",
            lambda k: str(k + 1),
            "subsample",
            "its own estimate",
            f"Each of the {m:,} subsamples was drawn independently, and gives an estimate of its own.",
        )
    )


def raj_guesses(given: Given, t: Floats) -> Compared:
    meaning = "Each draw gives a guess t at the total: the y of the earlier draws, plus its own y over its chance at that draw."
    return Draws(given).t._replace(values=t, meaning=meaning)


def raj(given: Given) -> Addends:
    return _of_estimates(raj_guesses(given, given.selection.n * given.terms.values[0]))


def poisson(given: Given) -> Addends:
    draws = Draws(given)
    about, pi = draws.t, given.selection.pi[draws.units]
    t = about.values

    def told(k: int) -> tuple[str, str]:
        return (
            f"For {about.name(k)}, t is {said(t[k])}, and the chance of being left out was {said(1 - pi[k])}",
            rf"(1 - {tex(pi[k])}) \times {raised(t[k])}",
        )

    idea = f"A {about.noun} might have been left out, and its whole t with it. So each adds the square of its t, times the chance of that."
    return Addends(idea, about, len(t), (1 - pi) * t**2, single(np.arange(len(t))), told, 0.0)


def nearest_neighbour(given: Given) -> Addends:
    draws, squares = Draws(given), balanced_and_spread.squared_gaps(given)[0]
    about, pi = draws.t, given.pi[draws.units]

    def told(k: int) -> tuple[str, str]:
        return (
            f"For {about.name(k)}, t is {said(about.values[k])}, which is {said(squares[k] ** 0.5)} away from the t of its nearest neighbour in the sample",
            rf"\frac12 \times (1 - {tex(pi[k])}) \times {raised(squares[k] ** 0.5)}",
        )

    idea = f"The sample is spread out, so only differences between neighbours count. Each {about.noun} is compared with the sampled one nearest to it."
    return Addends(idea, about, len(pi), (1 - pi) * squares / 2, single(np.arange(len(pi))), told)


def deville_tille(given: Given) -> Addends:
    draws, n, p = Draws(given), given.selection.n, balanced_and_spread.fitted_rows(given.selection)
    fit, pieces = balanced_and_spread.balancing_fit(given), draws.of(given.terms.values)
    (scaled,), (miss,) = (beyond_rounding(found, pieces) for found in fit)
    pi = given.pi[draws.units]
    about = draws.t._replace(values=quotient(scaled, np.sqrt(1 - pi), 0), symbol="e")
    about = about._replace(
        meaning=f"Whatever follows the balanced columns is estimated without error. So take e, the part of each {about.noun}'s piece that a fit to them leaves over."
    )

    def told(k: int) -> tuple[str, str]:
        return (
            f"For {about.name(k)}, the fit leaves e = {said(about.values[k])}",
            rf"{frac(n, n - p)} \times (1 - {tex(pi[k])}) \times {raised(about.values[k])}",
        )

    idea = f"Each {about.noun} adds the square of its e. In the formula, p = {p} is the number of totals that are kept, counting the sample size, and the last term is for any imperfect balance."
    own = Addends(idea, about, n, n / (n - p) * scaled**2, single(np.arange(n)), told, 0.0)
    if not miss:
        return own
    left = f"The balance is not perfect, and what is left of it moves the estimate by {said(miss)}"
    return own.followed_by(named_terms(idea, about, [(miss**2, left, raised(miss))]))
