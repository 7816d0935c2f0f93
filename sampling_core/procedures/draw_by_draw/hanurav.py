"""Procedures 17, 18 and 19: a first choice that levels the largest sizes, then a scheme for the rest."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from ...chance import ByHand, Chance, Rejective, Verdict
from ...frame import Frame
from ...laws.draw_by_draw.hanurav_vijayan import VijayanLaw
from ...laws.listed import PairLaw
from ...numerics.arrays import Floats, normed, scattered, without
from ...numerics.notation import frac, num, power_tex, tex
from ...procedure import DRAW_BY_DRAW, REJECTIVE, Plan, procedure
from ...stepping.tree import Run
from ..moves import draw_number, show_order, show_weights, successive

_SCHEME_B = (
    "Sort by size, and run a trial with probability δ",
    "On success, take the largest unit and one other by size",
    "On failure, cut the largest size down to the next largest",
)


def _levelled(frame: Frame) -> Floats:
    return normed(np.minimum(frame.size, frame.size[frame.ascending[-2]]))


def _scheme_b(frame: Frame, rest: Run, rest_pairs: Callable[[], Floats]) -> Plan:
    """Hanurav's Scheme B, followed on failure by a scheme that needs the two largest to be equal."""
    P, (second, top) = frame.P, frame.ascending[-2:].tolist()
    others = float(P[frame.ascending[:-2]].sum())
    delta = 2 * (1 - P[top]) * (P[top] - P[second]) / others
    worked = frac(rf"2 \times {tex(1 - P[top])} \times ({tex(P[top])} - {tex(P[second])})", others)

    def run(chance: Chance) -> list[int]:
        show_order(chance, frame.ascending, "ascending order of size")
        failed = chance.choose(
            np.array([delta, 1 - delta]),
            ("success", "failure").__getitem__,
            what="Trial",
            line=1,
            lead=f"A trial decides whether {frame.name(top)}, the largest, is taken outright",
            formula=lambda _: rf"\delta = {worked} = {tex(delta)}",
            adds=lambda entry: [] if entry else [top],
        )
        if not failed:
            how = "proportional to size among the others"
            return successive(chance, frame.size, 1, line=2, how=how, drawn=[top])
        show_weights(
            chance,
            _levelled(frame),
            "Levelled share P*",
            line=3,
            sentence=f"The size of {frame.name(top)} is cut to that of {frame.name(second)}, and the shares are normed again.",
            formula=f"P^*{frame.sub(top)} = P^*{frame.sub(second)} = {tex(_levelled(frame)[top])}",
        )
        return rest(chance)

    def table() -> Floats:
        pairs, with_top = (1 - delta) * rest_pairs(), delta * normed(without(P, [top]))
        pairs[top] += with_top
        pairs[:, top] += with_top
        return np.asarray(pairs)

    return Plan(PairLaw(frame.pi, table), run)


def _squarings(p: Floats) -> Iterator[Floats]:
    while True:
        yield p
        p = normed(p * p)


@procedure(
    17,
    "durbin-hanurav",
    "Durbin-Hanurav",
    REJECTIVE,
    summary="After a trial that levels the two largest sizes, two units are drawn with replacement. "
    "Each time they are the same unit, the probabilities are squared and the pair is drawn again.",
    outline=(
        *_SCHEME_B,
        "Draw two units with replacement",
        "If they are the same, square the probabilities and try again",
    ),
    reference="Durbin (1953); Hanurav (1966, 1967)",
    pairs_only=True,
)
def durbin_hanurav(frame: Frame) -> Plan:
    def chances_at(number: int) -> Floats:
        return next(islice(_squarings(_levelled(frame)), number, None))

    def rest(chance: Chance) -> list[int]:
        def attempt(number: int) -> Verdict:
            p, power = chances_at(number), f" to the power {2**number}" if number else ""

            def by_hand(k: int) -> ByHand:
                share = _levelled(frame)[k]
                raised = share**2**number
                # After very many attempts the power is too small to write.
                if not number or raised < 1e-12:
                    return ByHand()
                return ByHand(working=power_tex(share, 2**number), weight=raised)

            pick = partial(chance.pick, p, line=4, by_hand=by_hand)
            first = pick(lead=f"The first unit is drawn in proportion to P*{power}")
            second = pick(lead="The second is drawn in the same way", keep=lambda k: k != first)
            return Verdict(
                [first, second], f"{frame.name(first)} came up twice" if first == second else ""
            )

        def acceptance(number: int) -> float:
            return 1 - float((chances_at(number) ** 2).sum())

        return chance.until_accepted(
            Rejective(attempt, acceptance, r"1 - \textstyle\sum p^2", 5, alike=False)
        )

    def pairs() -> Floats:
        # An attempt fails at most half of the time, so 64 of them leave less than 1e-19.
        rounds = np.array(list(islice(_squarings(_levelled(frame)), 64)))
        reach = np.cumprod(np.append(1, (rounds[:-1] ** 2).sum(axis=1)))
        return np.asarray(2 * (rounds.T * reach) @ rounds)

    return _scheme_b(frame, rest, pairs)


@procedure(
    18,
    "hanurav",
    "Hanurav's Scheme B-A′",
    DRAW_BY_DRAW,
    summary="After a trial that levels the two largest sizes, the smaller unit of the pair is drawn "
    "with special probabilities, and its partner with equal probabilities from the units above it.",
    outline=(
        *_SCHEME_B,
        "Draw the first unit with the probabilities α",
        "Draw the second with equal probabilities from the later units",
    ),
    reference="Hanurav (1967, 1969)",
    pairs_only=True,
)
def hanurav(frame: Frame) -> Plan:
    P, place = _levelled(frame), np.argsort(frame.ascending)
    later = frame.N - 1 - np.arange(frame.N)
    # α over the number of later units. This form of (2.2.20) only adds, so nothing cancels.
    each = np.cumsum(2 * np.diff(P[frame.ascending], prepend=0) / np.maximum(later, 1))
    alpha = (each * later)[place]

    def rest(chance: Chance) -> list[int]:
        first = chance.pick(
            alpha,
            line=4,
            lead="The smaller unit of the pair is drawn with the probabilities α",
            weight=lambda k: rf"2 \times {tex(P[k])} - {tex(each[: place[k]].sum())}",
            rule=lambda k: (
                f"The α of {frame.name(k)} is twice its P*, less its chance of being drawn second, which is {num(each[: place[k]].sum())}."
            ),
        )
        how = "made with equal probabilities among the units later in the order"
        return successive(
            chance, (place > place[first]).astype(float), 1, line=5, how=how, drawn=[first]
        )

    return _scheme_b(frame, rest, lambda: each[np.minimum.outer(place, place)])


@procedure(
    19,
    "hanurav-vijayan",
    "Hanurav-Vijayan",
    DRAW_BY_DRAW,
    summary="A first choice takes some of the largest units outright and levels the sizes of the "
    "other large ones. The rest of the sample is found in one walk up the list. Every πkl has a formula.",
    outline=(
        "Sort the units by size",
        "Choose i, and take the n − i largest units outright",
        "Draw the other i in turn, each from further up the list",
    ),
    reference="Hanurav (1967); Vijayan (1968)",
    notes=(
        "In (2.2.22), S is the sum of the N − n smallest P. In (2.2.24) and (2.2.26) the leading "
        "factors n and n − l + 1 should be i and i − l + 1, or the probabilities do not sum to 1.",
    ),
)
def hanurav_vijayan(frame: Frame) -> Plan:
    N, n, order = frame.N, frame.n, frame.ascending
    law, place = VijayanLaw(frame.P, order, n), np.argsort(order)

    def next_unit(chance: Chance, i: int, drawn: list[int], start: int) -> int:
        (sizes, totals), wanted = law.walk(i), n - len(drawn)
        reach = slice(start, len(sizes) - wanted + 1)
        here = wanted * sizes[reach] / totals[reach]
        passed = np.cumprod(np.append(1, 1 - here[:-1]))

        def by_hand(_: int) -> ByHand:
            scale = frame.size[order[N - n]] / sizes[N - n]
            rows = {
                "Size from here to the end": scale * totals[reach],
                "Take it, if reached": here,
                "Reach it: all before are passed": passed,
            }
            return ByHand({name: scattered(row, order[reach], N) for name, row in rows.items()})

        return chance.pick(
            scattered(here * passed, order[reach], N),
            line=3,
            lead=f"{draw_number(drawn, n)} is the next stop on the walk up the sizes",
            weight=lambda k: (
                rf"\text{{reach it}} \times \text{{take it}} = "
                rf"{tex(passed[place[k] - start])} \times {tex(here[place[k] - start])}"
            ),
            rule=lambda k: (
                f"The walk starts at {frame.name(order[start])} and ends at {frame.name(order[len(sizes) - 1])}, and counts no size as above "
                f"{num(frame.size[order[N - n]], 6)}. At each unit it stops with probability {wanted} × that unit's size over the total size from it to the end."
            ),
            by_hand=by_hand,
        )

    def run(chance: Chance) -> list[int]:
        show_order(chance, order, "ascending order of size")
        i = 1 + chance.choose(
            law.delta,
            lambda entry: f"i = {entry + 1}",
            what="Units left to the walk",
            line=2,
            lead=f"The walk will find i units, and the {n} − i largest are taken outright",
            formula=lambda entry: rf"\delta_{{{entry + 1}}} = {tex(law.delta[entry])}",
            adds=lambda entry: order[N - n + entry + 1 :].tolist(),
        )
        drawn, start = order[N - n + i :].tolist(), 0
        while len(drawn) < n:
            drawn.append(next_unit(chance, i, drawn, start))
            start = int(place[drawn[-1]]) + 1
        return list(drawn)

    return Plan(law, run)
