"""What a survey may need of its design, besides precision."""

from collections.abc import Iterable

from ...errors import BadInput
from ...numerics.checks import require_known
from ...numerics.notation import counted
from ..strategies import AppliedStrategy

NEEDS = ("fixed-size", "unbiased-variance", "repeated", "by-hand")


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


def objection(applied: AppliedStrategy, needs: list[str]) -> str:
    procedure, selection = applied.design.procedure, applied.selection
    if "fixed-size" in needs and not selection.distinct_and_fixed:
        return "The number of distinct units varies from sample to sample."
    if "repeated" in needs and not procedure.suits_repeated_surveys:
        return "It has no easy way to keep or rotate the sample over time."
    if "by-hand" in needs and not procedure.by_hand:
        return "It needs a computer."
    if "unbiased-variance" in needs and (pair := applied.pairing()).variance_bias != "":
        zeros = selection.zero_pairs(from_table=False) if selection.n > 1 else 0
        cause = pair.variance_bias or f"{pair.variance.mention} estimator is an approximation"
        cause = f"{counted(zeros, 'pair')} of units never meet" if zeros else cause
        return f"It has no unbiased variance estimate here: {cause}."
    return ""
