"""What a survey may need of its design, besides precision."""

from collections.abc import Iterable
from dataclasses import replace

from ...errors import BadInput
from ...numerics.checks import require_known
from ...numerics.notation import counted
from ...populations.population import Population
from ...procedure import BY_NUMBERS
from ..strategies import AppliedStrategy, Strategy

NEEDS = ("fixed-size", "unbiased-variance", "repeated", "by-hand")
NO_NUMBERS = (
    "This frame has no permanent random numbers, by which the next survey could keep this sample. "
    "Set the design up on population.with_permanent_numbers(), and draw with uniforms=population.prn."
)


def as_list(keys: Iterable[str] | None, name: str) -> list[str]:
    if keys is None:
        return []
    if not isinstance(keys, Iterable):
        raise BadInput(f"Give {name} as a list of keys.")
    return [keys] if isinstance(keys, str) else list(keys)


def checked_needs(needs: Iterable[str]) -> list[str]:
    wanted = as_list(needs, "needs")
    for need in wanted:
        require_known("need", need, NEEDS)
    return wanted


def suited(strategy: Strategy, needs: list[str]) -> Strategy:
    """With the option that meets a need, where its procedure has one."""
    spec = strategy.spec
    if "repeated" in needs and BY_NUMBERS in spec.entry.options:
        return strategy._replace(spec=replace(spec, options={**spec.options, BY_NUMBERS.key: True}))
    return strategy


def lacking_in(population: Population, needs: list[str]) -> list[str]:
    """What the frame must get before any design can meet the needs."""
    return [NO_NUMBERS] if "repeated" in needs and population.prn is None else []


def objection(applied: AppliedStrategy, needs: list[str]) -> str:
    """Why it cannot be advised, or nothing. Every survey needs to reach all its units, and an interval."""
    procedure, selection = applied.design.procedure, applied.selection
    if len(unseen := selection.without_y().unseen):
        why = "" if selection.population.size[unseen].any() else ", whose size is zero"
        return f"It can never draw {selection.population.name(*unseen)}{why}."
    if "fixed-size" in needs and not selection.distinct_and_fixed:
        return "The number of different units varies from sample to sample."
    if "repeated" in needs and not applied.design.spec.takes_permanent_numbers:
        return "It cannot keep its sample when units join or leave the frame."
    if "by-hand" in needs and not procedure.by_hand:
        return "It needs a computer."
    if lack := applied.without_an_interval():
        return f"{lack}, which gives no margin of error."
    if "unbiased-variance" in needs and (pair := applied.pairing()).variance_bias != "":
        zeros = selection.zero_pairs(from_table=False) if selection.n > 1 else 0
        cause = pair.variance_bias or "the formula for its margin of error is only an approximation"
        cause = f"{counted(zeros, 'pair')} of units never meet" if zeros else cause
        return f"It has no unbiased variance estimate here: {cause}."
    return ""
