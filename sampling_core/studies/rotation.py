"""The three ways of rotating a sample in Section 3.8 of the book. Each gives a row of units a period."""

import numpy as np

from .. import limits
from ..designs.constructors import design
from ..errors import NotApplicable
from ..laws.draw_by_draw.successive import START, Level, solve_draw
from ..numerics.arrays import Floats, Ints, normed, without


def by_exhaustion(
    size: Floats, n: int, periods: int, pace: float, rng: np.random.Generator
) -> Ints:
    """Alternative I: the comb moves on by `pace` skips a period, so a unit stays until it is used up."""
    plan, start = design("systematic", size, n), rng.random()
    return np.array(
        [plan.draw(uniforms=[(start + pace * period) % 1]).units for period in range(periods)]
    )


def fellegi_working(size: Floats, n: int, draws: int) -> list[Floats]:
    """Working probabilities that make every draw proportional to size, given the n − 1 draws before it."""
    P = normed(size)
    if n * P.max() >= 1 or not P.all():
        raise NotApplicable(
            "Rotation by Fellegi's procedure needs every nP above 0 and below 1. Use a smaller n."
        )
    limits.require(
        len(size) ** n, 1_000_000, "This needs a table of {} ordered samples", "Use a smaller n"
    )
    level, working = START, []
    for _ in range(draws):
        working.append(solve_draw(level, P).working)
        flow = level.free(len(P)) * working[-1]
        rows, units = np.nonzero(flow)
        reach = (flow * (level.reach / flow.sum(axis=1))[:, None])[rows, units]
        forgotten = max(level.sets.shape[1] + 2 - n, 0)
        latest = np.column_stack([level.sets[rows], units])[:, forgotten:]
        _, firsts, which = np.unique(
            latest @ len(P) ** np.arange(latest.shape[1]), return_index=True, return_inverse=True
        )
        level = Level(latest[firsts], np.bincount(which, reach).astype(float))
    return working


def by_oldest_draw(working: list[Floats], n: int, rng: np.random.Generator) -> Ints:
    """Alternative II: the sample is the latest n draws."""
    drawn: list[int] = []
    for weights in working:
        chances = normed(without(weights, drawn[max(len(drawn) + 1 - n, 0) :]))
        drawn.append(int(rng.choice(len(weights), p=chances)))
    return np.array([drawn[first : first + n] for first in range(len(drawn) - n + 1)])


def by_strata(size: Floats, n: int, periods: int, rng: np.random.Generator) -> Ints:
    """Alternative III: one unit from each of n strata, and one stratum is drawn afresh each period."""
    strata = np.array_split(np.arange(len(size)), n)

    def draw(h: int) -> int:
        return int(rng.choice(strata[h], p=size[strata[h]] / size[strata[h]].sum()))

    samples = np.tile([draw(h) for h in range(n)], (periods, 1))
    for period in range(1, periods):
        samples[period:, (period - 1) % n] = draw((period - 1) % n)
    return samples
