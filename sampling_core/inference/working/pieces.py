"""The steps from the answers to the estimate."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...estimators.variances.addends.base import operand, said
from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.notation import capital, counted, first_of, frac, num, tex
from ..result import Estimate
from ..rows import WeightedRows
from .kinds import FEW_SHOWN, EstimateStep, Piece, PiecesAdded, Stretch, shown_of
from .weights import RowWeights

_MOST_STRATA = 8


class _Told(NamedTuple):
    pieces: list[Piece]
    sentence: str
    formula: str


def piece_steps(
    found: Estimate,
    rows: WeightedRows,
    weights: RowWeights,
    y: Floats,
    seen: Bools,
    lacking: Bools,
    *,
    is_ratio: bool,
) -> list[EstimateStep]:
    """`seen` marks the rows whose answers count, and `lacking` those that gave none."""
    told = list(_stretched(rows, weights, y, np.flatnonzero(seen)))
    if lacking.any():
        rest = found.total - math.fsum(piece.value for one in told for piece in one.pieces)
        told.append(_missing(int(lacking.sum()), float(rows.weights[lacking].sum()), rest))
    pieces, steps = [piece for one in told for piece in one.pieces], list[EstimateStep]()
    start = 0
    for own, sentence, formula in told:
        lit, value = range(start, start + len(own)), math.fsum(piece.value for piece in own)
        steps.append(
            Stretch(sentence=sentence, formula=formula, line=1, value=value, pieces=pieces, lit=lit)
        )
        start = lit.stop
    return steps + list(_added(found, pieces, is_ratio=is_ratio))


def _missing(count: int, weight: float, value: float) -> _Told:
    return _Told(
        [Piece(f"{count:,} without an answer", 0, value)],
        f"No answer came from {counted(count, 'unit')}, standing for {said(weight)} in the population. "
        f"Reweighting takes them to be like those that did answer, with a y of {said(value / weight)} on average. That adds {said(value)}.",
        rf"{operand(weight)} \times {operand(value / weight)} = {tex(value, 5)}",
    )


def _stretched(rows: WeightedRows, weights: RowWeights, y: Floats, seen: Ints) -> Iterator[_Told]:
    def summed(name: str, own: Ints, *, certain: bool = False) -> Piece:
        return Piece(name, math.fsum(y[own]), math.fsum(weights.values[own] * y[own]), certain)

    sure = rows.certain[seen] & (weights.values[seen] == 1)
    drawn, certain = seen[~sure], seen[sure]
    if len(drawn) > shown_of(len(drawn)):  # a y of zero would show no stretch
        drawn = drawn[np.argsort(y[drawn] == 0, kind="stable")]
    for row in drawn[: shown_of(len(drawn))].tolist():
        name, weight = rows.named(np.array([row])), weights.values[row]
        piece, (why, arithmetic) = summed(capital(name), np.array([row])), weights.why(row)
        where = f", in {rows.strata[rows.stratum[row]]}," if len(rows.strata) > 1 else ""
        equals = "" if arithmetic == tex(weight, 6) else f" = {tex(weight, 6)}"
        yield _Told(
            [piece],
            f"{capital(name)}{where} {why}. So its weight is {num(weight)}, which stretches its y of {said(y[row])} to a piece of {said(piece.value)}.",
            rf"w = {arithmetic}{equals}, \quad w \times y = {operand(weight, 6)} \times {operand(y[row])} = {tex(piece.value, 5)}",
        )
    if len(rest := drawn[shown_of(len(drawn)) :]):
        strata = np.unique(rows.stratum[rest]).tolist()
        pieces = [summed(f"{len(rest):,} more", rest)]
        if 1 < len(strata) <= _MOST_STRATA:
            begun = rows.stratum[drawn[:FEW_SHOWN]]
            pieces = [
                summed(
                    f"Rest of {rows.strata[h]}" if h in begun else capital(rows.strata[h]),
                    rest[rows.stratum[rest] == h],
                )
                for h in strata
            ]
        value = math.fsum(piece.value for piece in pieces)
        terms = first_of(weights.values[rest] * y[rest], 4, " + ", operand)
        yield _Told(
            pieces,
            f"The other {len(rest):,} are each stretched by their own weight in the same way. Their pieces come to {said(value)}.",
            f"{terms} = {tex(value, 6)}",
        )
    if len(certain):
        piece = summed(f"{len(certain):,} taken for certain", certain, certain=True)
        verb = "was in the sample for certain, and stands for itself alone. Its"
        if len(certain) > 1:
            verb = "were in the sample for certain, and stand for themselves alone. Their"
        terms = first_of(y[certain], 4, " + ", lambda one: rf"1 \times {operand(one)}")
        yield _Told(
            [piece],
            f"{capital(rows.named(certain))} {verb} weight is 1, which adds {said(piece.value)}.",
            f"{terms} = {tex(piece.value, 6)}",
        )


def _added(found: Estimate, pieces: list[Piece], *, is_ratio: bool) -> Iterator[PiecesAdded]:
    everything, total = range(len(pieces)), found.total
    terms = first_of([piece.value for piece in pieces], 7, " + ", operand) or "0"
    sentence = (
        f"Laid end to end, the pieces reach {num(total, 6)}. That is the estimate of the total."
    )
    if found.statistic == "proportion":
        sentence = f"Here y is 1 for a yes and 0 for a no, so the pieces add up to the estimated number of yeses: {num(total, 6)}."
    yield PiecesAdded(
        sentence=sentence if pieces else "No unit was drawn, so the estimate of the total is 0.",
        formula=rf"\hat Y = {terms} = {tex(total, 6)}",
        line=1,
        value=total,
        pieces=pieces,
        lit=everything,
    )
    if found.statistic != "total":
        known = "The weights add up to" if is_ratio else "The population has"
        yield PiecesAdded(
            sentence=f"{known} {num(found.divisor, 6)} units, and the total is divided by that. The estimate of the {found.statistic} is {said(found.value)}.",
            formula=f"{frac(tex(total, 6), tex(found.divisor, 6))} = {tex(found.value, 5)}",
            line=1,
            value=found.value,
            pieces=pieces,
            lit=everything,
        )
