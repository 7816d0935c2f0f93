"""Permanent numbers: whether a sample was drawn by them, and numbers for one that was not."""

from typing import cast

import numpy as np

from ...errors import BadInput, NotApplicable
from ...numerics.arrays import Bools, Floats
from ...procedure import BY_NUMBERS
from ...schemes.samples import Sample
from ...schemes.single_stage import SingleStage
from ..design import Design

_AFRESH = "You can ask last year's units again, though that misses every new unit. Or start afresh on the new frame with a design for a repeated survey, such as Pareto sampling"
_MOST_STEPPED = 2_000
_BELOW_ONE = np.nextafter(1, 0)


class LacksNumbers(NotApplicable):
    """The design could draw by permanent numbers, but this sample was not."""


def within_one(numbers: Floats) -> Floats:
    """Rounding can turn a number just below 1 into 1."""
    return np.minimum(numbers, _BELOW_ONE)


def require_a_way_on(design: Design) -> None:
    spec = design.spec
    if spec.takes_permanent_numbers or (spec.clusters is None and BY_NUMBERS in spec.entry.options):
        return
    how = (
        "in two stages, which"
        if spec.clusters is not None
        else f"by {design.procedure.mention}, which"
    )
    lacks = " Its frame has none either." if design.population.prn is None else ""
    raise NotApplicable(
        f"Last year's sample was drawn {how} ignores permanent random numbers, so the new sample cannot be made to keep it.{lacks} {_AFRESH}."
    )


def selected(design: Design, numbers: Floats, theta: Floats) -> Bools:
    """What `design.draw(uniforms=...)` selects, without the steps and for many rows of numbers at once.

    `theta` has a number for each row, which collocated sampling needs.
    """
    held = np.zeros(numbers.shape, dtype=bool)
    held[:, design.selection.certain] = True
    for part in cast(SingleStage, design.selection).laws:
        held[:, part.positions] = part.law.selected_by(numbers[:, part.positions], theta)
    return held


def drawn_by(design: Design, numbers: Floats, rng: np.random.Generator) -> Sample:
    """With its steps, unless they would be slow. Only they can start again after an empty sample."""
    parts = cast(SingleStage, design.selection).parts
    if design.n <= _MOST_STEPPED or any((part.redrawn or 0) > 1e-15 for part in parts):
        return design.draw(rng, uniforms=numbers)
    return Sample(np.flatnonzero(selected(design, numbers[None], rng.random(1))), [])


def is_drawn_by_its_numbers(design: Design, sample: Sample) -> bool:
    numbers = design.population.prn
    if numbers is None or not design.spec.takes_permanent_numbers:
        return False
    units = np.sort(sample.units)
    if np.array_equal(np.flatnonzero(selected(design, numbers[None], np.zeros(1))), units):
        return True
    try:  # the steps break ties by the list's order
        again = design.draw(uniforms=numbers).units
    except BadInput:  # it needs further numbers, which are not kept, so we take its word
        return True
    return np.array_equal(np.sort(again), units)


def is_renumbered_unasked(design: Design) -> bool:
    """Plain simple random sampling cannot have used its frame's numbers, so it gives nothing up."""
    return design.population.prn is not None and not design.spec.takes_permanent_numbers


def must_be_asked(design: Design, sample: Sample) -> bool:
    """Before it gets new numbers."""
    return not (is_renumbered_unasked(design) or is_drawn_by_its_numbers(design, sample))


def lacks_numbers(design: Design) -> LacksNumbers:
    fault = "Last year's sample was not drawn by its frame's permanent random numbers"
    if design.population.prn is None:
        fault = "Last year's frame has no permanent random numbers"
    return LacksNumbers(
        f"{fault}. It can still be carried on: give its units numbers now, chosen at random among those that would have drawn "
        "the same sample (new_numbers=True). Every unit then keeps its proper chance, in this wave and in later ones."
    )


def numbers_that_draw(design: Design, sample: Sample, rng: np.random.Generator) -> Floats:
    """From their distribution given the sample. So before the sample is known, they are independent and uniform."""
    numbers = rng.random(len(design.population))
    held = np.isin(design.population.everyone, sample.units)
    for part in cast(SingleStage, design.selection).laws:
        numbers[part.positions] = part.law.numbers_given(held[part.positions], rng)
    return within_one(numbers)
