"""The formulas with a term for each pair of draws."""

from collections.abc import Callable

import numpy as np

from ....laws.base import Batch
from ....numerics.arrays import Floats, Ints, distinct_units, quotient
from ....numerics.notation import frac, num, tex
from ...totals import das_raj_murthy
from .. import formulas
from ..formulas import Given
from . import deviations
from .base import (
    MOST_PAIRED,
    Addends,
    Compared,
    Draws,
    PairMap,
    beyond_rounding,
    operand,
    said,
    squared_difference,
)

_ON_THE_MAP = 10
"""So few that their πkl can be printed. In a population this small, the map also has those that were not drawn."""
_OfPair = Callable[[int, int], str]


def _pairs_among(count: int) -> Ints:
    """Those among the first two draws, then those that the third brings, and so on."""
    later, earlier = np.tril_indices(min(count, MOST_PAIRED), -1)
    return np.column_stack([earlier, later])


def _joint(given: Given, units: Ints) -> Floats:
    selection, pi = given.selection, given.selection.pi[units]
    if selection.redrawn is not None:
        return np.asarray(np.outer(pi, pi) * (1 - selection.redrawn))
    if selection.has_sample_pairs:
        return quotient(np.outer(pi, pi), 1 + selection.pair_weights_among(units))
    return np.asarray(selection.joint[np.ix_(units, units)])


def _pair_map(given: Given, units: Ints) -> PairMap:
    selection = given.selection
    shown, sampled = units[:_ON_THE_MAP], np.arange(min(len(units), _ON_THE_MAP))
    if selection.N <= _ON_THE_MAP:
        shown, sampled = np.arange(selection.N), units
    joint = np.where(np.eye(len(shown), dtype=bool), np.nan, _joint(given, shown))
    labels = selection.population.labels_of(selection.positions[shown])
    return PairMap(labels, joint, sampled, selection.N)


def _differences(
    idea: str,
    about: Compared,
    factors: Floats,
    factor_tex: _OfPair,
    remark: _OfPair = lambda k, j: "",
    members: Ints | None = None,
) -> Addends:
    """`factors` is a table for all the pairs, or else has one for each of `members`."""
    x, m = about.values, len(about.values)
    count = m * (m - 1) // 2 if members is None else len(members)
    if members is None:
        members = _pairs_among(m)
        factors = factors[members[:, 0], members[:, 1]]
    pairs = members.tolist()

    def told(place: int) -> tuple[str, str]:
        k, j = pairs[place]
        return (
            f"For {about.name(k, j)}, {about.symbol} is {said(x[k])} and {said(x[j])}{remark(k, j)}",
            rf"{factor_tex(k, j)} \times {squared_difference(x[k], x[j])}",
        )

    values = factors * beyond_rounding(x[members[:, 0]] - x[members[:, 1]], x) ** 2
    return Addends(idea, about, count, values, members, told)


class _Chances:
    """Of the first draws, alone and in pairs."""

    def __init__(self, given: Given) -> None:
        units = Draws(given).units[:MOST_PAIRED]
        self.pi, self.joint = given.selection.pi[units], _joint(given, units)
        self.excess = quotient(np.outer(self.pi, self.pi) - self.joint, self.joint)
        self.map = _pair_map(given, units)

    def ratio_tex(self, k: int, j: int) -> str:
        return frac(
            rf"{operand(self.pi[k])} \times {operand(self.pi[j])}", operand(self.joint[k, j])
        )

    def remark(self, k: int, j: int) -> str:
        return f". Their chances are {num(self.pi[k])} and {num(self.pi[j])}, and that of both together is {said(self.joint[k, j])}"


def _differences_idea(about: Compared) -> str:
    return (
        f"If all {about.noun}s had the same {about.symbol}, every sample would give the same estimate. "
        f"So each pair in the sample adds a term for the gap between its two values of {about.symbol}."
    )


def sen_yates_grundy(given: Given) -> Addends:
    about, chances = Draws(given).t, _Chances(given)
    return _differences(
        _differences_idea(about),
        about,
        chances.excess,
        lambda k, j: rf"\left({chances.ratio_tex(k, j)} - 1\right)",
        chances.remark,
    )._replace(pair_map=chances.map)


def horvitz_thompson(given: Given) -> Addends:
    singles = deviations.poisson(given)
    about, m = singles.compared, singles.in_all
    if given.selection.redrawn == 0:
        idea = f"The {about.noun}s are drawn independently, so pairs add nothing. Each adds the square of its t, times its chance of being left out."
        return singles._replace(idea=idea)
    chances, members, t = _Chances(given), _pairs_among(m), about.values
    first, second = members.T

    def told(place: int) -> tuple[str, str]:
        k, j = members[place].tolist()
        return (
            f"For {about.name(k, j)}, t is {said(t[k])} and {said(t[j])}{chances.remark(k, j)}",
            rf"2 \times \left(1 - {chances.ratio_tex(k, j)}\right) \times {operand(t[k])} \times {operand(t[j])}",
        )

    values = -2 * chances.excess[first, second] * t[first] * t[second]
    pairs = Addends("", about, m * (m - 1) // 2, values, members, told, pair_map=chances.map)
    idea = f"Each {about.noun} adds a term for the chance that it was left out. Then each pair corrects that, by how often its two come together."
    return singles.followed_by(pairs)._replace(idea=idea)


def rao(given: Given) -> Addends:
    draws = Draws(given)
    about, pi = draws.t, given.pi[draws.units[:MOST_PAIRED]]
    factor, remark = float(formulas.rao_factor(given)[0]), ""
    chance = float(np.exp(given.selection.log_probability(given.terms.units)[0]))
    if chance * factor > 1e-15:
        remark = f". This sample has the probability {num(chance)}, and {num(1 / (chance * factor))} samples hold the pair"

    def factor_tex(k: int, j: int) -> str:
        ratio = frac(rf"{tex(pi[k])} \times {tex(pi[j])}", 1 / factor if factor else np.inf)
        return rf"\left({ratio} - 1\right)"

    return _differences(
        "Each pair adds a term for the gap between its two values of t. In place of πkl stands this sample's probability, times the number of samples that hold a pair.",
        about,
        factor * np.outer(pi, pi) - 1,
        factor_tex,
        lambda k, j: remark,
    )


def rao_multinomial(given: Given) -> Addends:
    selection, draws = given.selection, Draws(given)
    units = distinct_units(draws.units)
    about = draws.guesses(selection.y[units] / selection.P[units], units)
    P, joint = selection.P[units[:MOST_PAIRED]], _joint(given, units[:MOST_PAIRED])

    def factor_tex(k: int, j: int) -> str:
        return frac(rf"{tex(P[k])} \times {tex(P[j])}", rf"{selection.n} \times {tex(joint[k, j])}")

    return _differences(
        "Each pair of different units in the sample adds a term for the gap between its two guesses.",
        about,
        quotient(np.outer(P, P), joint, 0) / selection.n,
        factor_tex,
        lambda k, j: f". The chance that both are in the sample is {num(joint[k, j])}",
    )._replace(pair_map=_pair_map(given, units))


def durbin(given: Given) -> Addends:
    about, chances = Draws(given).t, _Chances(given)
    assert given.coins is not None
    chance, coin = min(float(chances.excess[0, 1]), 1), float(given.coins[0])
    verdict = "below that, so the gap counts" if coin < chance else "not below that, so it does not"
    return _differences(
        "The one pair adds the whole of its squared gap, or nothing. A random number decides, so that the average comes out as it should.",
        about,
        np.full((2, 2), float(coin < chance)),
        lambda k, j: str(int(coin < chance)),
        lambda k, j: (
            f". The gap counts with the chance {num(chance)}. The random number {num(coin)} is {verdict}"
        ),
    )._replace(pair_map=chances.map)


def neighbours(given: Given) -> Addends:
    draws, order, n = Draws(given), given.selection.list_order, given.selection.n
    assert order is not None
    along, pi = np.argsort(order)[draws.units].argsort(), given.pi[draws.units]
    members = np.column_stack([along[:-1], along[1:]])
    return _differences(
        f"A systematic sample cannot measure its own error. As a stand-in, each {draws.t.noun} is compared with the next one drawn along the list.",
        draws.t,
        n / (2 * (n - 1)) * (1 - pi[members].mean(axis=1)),
        lambda k, j: rf"{frac(n, 2 * (n - 1))} \times (1 - {tex((pi[k] + pi[j]) / 2)})",
        lambda k, j: f". Their two chances average {num((pi[k] + pi[j]) / 2)}",
        members,
    )


def murthy(given: Given) -> Addends:
    selection, draws = given.selection, Draws(given)
    batch, count = Batch(given.terms.units), min(selection.n, MOST_PAIRED)
    factors = das_raj_murthy.murthy_pair_factors(selection, batch, count)
    return _differences(
        "Each pair adds a term for the gap between its two guesses. Its factor comes from this sample's probability, had the two been drawn first.",
        draws.guesses(selection.y[draws.units] / selection.P[draws.units]),
        factors,
        lambda k, j: operand(factors[k, j]),
    )
