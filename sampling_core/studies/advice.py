"""From a few answers and the measured figures to a recommendation."""

from collections.abc import Mapping
from typing import NamedTuple

from ..notation import listing, num
from ..procedure import BY_OVERSAMPLING
from .comparison import Assessed

_BY_HAND = {
    "systematic",
    "random-systematic",
    "deming",
    "grundy",
    "midzuno",
    "lahiri",
    "ikeda-midzuno",
    "rao-hartley-cochran",
    "stevens",
    "poisson",
    "sequential-poisson",
    "srs",
    "multinomial",
}


class Needs(NamedTuple):
    fixed_size: bool = False
    unbiased_variance: bool = False
    repeated: bool = False
    by_hand: bool = False


class Advice(NamedTuple):
    strategy: str | None
    reasons: list[str]
    ruled_out: dict[str, str]


def _objection(row: Assessed, needs: Needs) -> str:
    procedure = row.procedure
    if needs.fixed_size and row.size_spread.value > 0:
        return f"The number of distinct units varies, with a standard deviation of {num(row.size_spread.value, 2)}."
    if needs.unbiased_variance and not row.unbiased_variance:
        cause = (
            f"{row.zero_pairs:,} pairs never meet"
            if row.zero_pairs
            else f"its {row.variance_estimator} estimator is not exactly unbiased"
        )
        return f"It has no unbiased variance estimate here: {cause}."
    # Simple random sampling is sequential Poisson sampling with equal sizes, so it can be coordinated.
    if needs.repeated and procedure.rotation in ("", BY_OVERSAMPLING) and procedure.key != "srs":
        return "It has no easy way to keep or rotate the sample over time."
    return "It needs a computer." if needs.by_hand and procedure.key not in _BY_HAND else ""


def advise(assessed: Mapping[str, Assessed], needs: Needs) -> Advice:
    ruled_out = {
        strategy: why for strategy, row in assessed.items() if (why := _objection(row, needs))
    }
    left = {strategy: row for strategy, row in assessed.items() if strategy not in ruled_out}
    if not left:
        return Advice(
            None,
            ["None of these strategies meets every need. Add more of them, or drop a need."],
            ruled_out,
        )
    leaders = [
        strategy
        for strategy, row in left.items()
        if not any(other.squared_error.clearly_below(row.squared_error) for other in left.values())
    ]
    if "srs" in leaders:
        rivals = [row.design_effect.value for strategy, row in left.items() if strategy != "srs"]
        why = (
            f"the best of the others that meet your needs has a design effect of {num(min(rivals), 3)}"
            if rivals
            else "nothing else meets your needs"
        )
        return Advice(
            "srs",
            [
                f"Size does not clearly help here: {why}.",
                "Simple random sampling is the easiest to carry out and to explain.",
            ],
            ruled_out,
        )
    # Among equally precise strategies, the one whose intervals keep their promise best.
    best = min(leaders, key=lambda strategy: abs(left[strategy].coverage.value - 0.95))
    row = left[best]
    reasons = [
        f"Its variance is {num(row.design_effect.value, 3)} times that of simple random sampling, and nothing that meets your needs is clearly more precise.",
        f"Its 95% intervals cover the true total in {row.coverage.value:.1%} of samples"
        + (", which is too few: read them with care." if row.coverage.value < 0.9 else "."),
    ]
    if needs.repeated:
        reasons.append(f"It can be kept or rotated by {row.procedure.rotation}.")
    if row.zero_pairs:
        reasons.append(
            f"The price: {row.zero_pairs:,} pairs never meet, so its variance estimate is biased, and its precision depends on the order of the list."
        )
    if equals := [left[strategy].procedure.name for strategy in leaders if strategy != best]:
        reasons.append(f"About as precise: {listing(equals)}.")
    return Advice(best, reasons, ruled_out)
