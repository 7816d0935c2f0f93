"""Procedures 13 and 49: working probabilities for each draw, found by iteration."""

import numpy as np

from ...chance import Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.draw_by_draw.successive import START, WorkingLaw, require_levels, solve_draw
from ...numerics.counting import unit_totals
from ...numerics.notation import num
from ...procedure import BY_DRAW, BY_OVERSAMPLING, DRAW_BY_DRAW, Plan, procedure
from ..moves import by_size, show_convergence, successive

_LIMIT = (
    "Populations small enough to go through every set of n − 1 units, if the iteration converges."
)


@procedure(
    13,
    "fellegi",
    "Fellegi",
    DRAW_BY_DRAW,
    summary="Each draw has its own working probabilities, chosen so that every draw, seen on its "
    "own, is proportional to size. Any draw can therefore be replaced, which suits rotating samples.",
    outline=(
        "Draw one unit in proportion to size",
        "Solve for the next draw's working probabilities",
        "Draw in proportion to them among the units left",
    ),
    reference="Fellegi (1963)",
    applies=_LIMIT,
    equivalence="B for n = 2",
    rotation=BY_DRAW,
    rao_factor=1 / 8,
)
def fellegi(frame: Frame) -> Plan:
    require_levels(frame.N, frame.n)
    level, working, solutions = START, [frame.P], []
    for _ in range(frame.n - 1):
        level = level.after(level.free(frame.N) * working[-1])
        solutions.append(solve_draw(level, frame.P))
        working.append(solutions[-1].working)

    def run(chance: Chance) -> list[int]:
        drawn = successive(chance, frame.size, 1, line=1, how="proportional to size")
        for solution in solutions:
            show_convergence(
                chance, solution, f"draw {len(drawn) + 1} is proportional to size overall", line=2
            )
            how = "proportional to its own working probabilities"
            drawn = successive(chance, solution.working, 1, line=3, how=how, drawn=drawn)
        return drawn

    return Plan(WorkingLaw(frame.pi, working), run)


@procedure(
    49,
    "choudhry",
    "Choudhry",
    DRAW_BY_DRAW,
    summary="All draws but the last are proportional to size, and the last one puts right the "
    "shortfall that they leave. Only one set of working probabilities has to be found.",
    outline=(
        "Draw n − 1 units in proportion to size among those left",
        "Solve for the last draw's working probabilities",
        "Draw the last unit in proportion to them",
    ),
    reference="Choudhry (1979)",
    applies=_LIMIT + " The first n − 1 draws must leave every unit short of its target.",
    equivalence="B for n = 2",
    rotation=BY_OVERSAMPLING,
    rao_factor=1 / 8,
)
def choudhry(frame: Frame) -> Plan:
    require_levels(frame.N, frame.n)
    level = START
    for _ in range(frame.n - 1):
        level = level.after(level.free(frame.N) * frame.P)
    so_far = unit_totals(level.sets, frame.N, level.reach)
    for unit in np.flatnonzero(so_far >= frame.pi)[:1]:
        raise NotApplicable(
            f"Choudhry's first {frame.n - 1} draws already give {frame.name(unit)} a probability of "
            f"{num(so_far[unit])}, and its target is {num(frame.pi[unit])}. Use a smaller n, or Procedure 8."
        )
    solution = solve_draw(level, frame.pi - so_far)

    def run(chance: Chance) -> list[int]:
        drawn = by_size(chance, frame.n - 1, line=1)
        show_convergence(chance, solution, "the last draw makes up every shortfall", line=2)
        how = "proportional to the working probabilities"
        return successive(chance, solution.working, 1, line=3, how=how, drawn=drawn)

    return Plan(WorkingLaw(frame.pi, [frame.P] * (frame.n - 1) + [solution.working]), run)
