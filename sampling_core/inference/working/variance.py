"""The steps that add up a variance estimate."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...estimators.variances.addends.base import (
    NOBODY,
    Addends,
    VariancePart,
    beyond_rounding,
    operand,
    said,
)
from ...numerics.arrays import Ints
from ...numerics.notation import capital, counted, first_of, frac, num, tex
from .kinds import Dots, EstimateStep, VarianceIdea, VarianceTerm, shown_of

_NO_MEMBERS = np.empty((0, 2), dtype=np.intp)
_PLURALS = {"stratum": "strata", "cluster": "clusters", "group of strata": "groups of strata"}
_MOST_PARTS = 8
_MOST_DOTS = 40


class ExtraVariance(NamedTuple):
    """A term that no formula of the design's holds."""

    name: str
    value: float
    why: str


class Preface(NamedTuple):
    """What is said before the first term."""

    leaves_out_certain: bool
    remarks: Sequence[str]
    """How the values that are compared differ from the pieces of the total."""
    example: tuple[str, str] | None
    """A sentence and a formula that work one of them out."""


class _Said(NamedTuple):
    sentence: str
    formula: str
    addends: Addends | None = None
    lit: Ints = _NO_MEMBERS
    where: str = ""
    term: tuple[str, float] | None = None
    """Its short name and its value, if the step adds something."""


def variance_steps(
    parts: Sequence[VariancePart], extras: Sequence[ExtraVariance], preface: Preface
) -> list[EstimateStep]:
    told = list(_of_parts(parts, preface))
    told += [
        _Said(f"{why} That adds {num(value)}.", f"+ {tex(value)}", term=(name, value))
        for name, value, why in extras
    ]
    terms, done, steps = [one.term for one in told if one.term], 0, list[EstimateStep]()
    for sentence, formula, addends, lit, where, term in told:
        done += term is not None
        steps.append(
            (VarianceTerm if term else VarianceIdea)(
                sentence=sentence,
                formula=formula,
                line=2,
                value=term[1] if term else math.nan,
                dots=addends and _dots(addends),
                pair_map=addends and addends.pair_map,
                lit=lit[lit.max(axis=1) < _MOST_DOTS],
                where=where,
                terms=terms,
                done=done,
            )
        )
    return steps


def _dots(addends: Addends) -> Dots:
    about = addends.compared
    shown = range(min(len(about.values), _MOST_DOTS))
    labels, values = list(map(about.label, shown)), about.values[: len(shown)]
    return Dots(labels, values, about.noun, about.symbol, addends.centre, len(about.values))


def _of_parts(parts: Sequence[VariancePart], preface: Preface) -> Iterator[_Said]:
    if not parts:
        return
    first = parts[0]
    addends = first.addends()
    yield from _opening(first, addends, preface, has_others=len(parts) > 1)
    yield from _term_by_term(first, addends)
    for kind, group in groupby(parts[1:], lambda part: part.kind):
        others = list(group)
        shown = len(others) if len(others) < _MOST_PARTS else 2
        yield from map(_as_a_whole, others[:shown])
        if rest := [part.value for part in others[shown:]]:
            value, name = math.fsum(rest), counted(len(rest), kind, _PLURALS[kind])
            yield _Said(
                f"The same is done in the other {name}. Together they add {num(value)}.",
                f"{first_of(rest, 4, ' + ', operand)} = {tex(value)}",
                term=(f"{len(rest):,} more {_PLURALS[kind]}", value),
            )


def _opening(
    part: VariancePart, addends: Addends, preface: Preface, *, has_others: bool
) -> Iterator[_Said]:
    leaves_out_certain, remarks, example = preface
    lead = "Now the variance, to see how far off the estimate may be."
    if leaves_out_certain:
        lead += " Units taken for certain are in every sample, so they add nothing and are not counted here."
    about, formula = addends.compared, rf"\hat V = {part.formula}"
    first, then = [lead, *remarks], []
    if about.noun == "cluster":
        then.append(
            "A cluster's units come together, so we first compare the clusters that were drawn by chance. Each has the sum of its units' values."
        )
    if part.where and has_others:
        then.append(f"Each {part.kind} gets a sum of its own, and we begin with {part.where}.")
    meaning = about.meaning or ("" if remarks else f"Call each {about.noun}'s piece t.")
    then += filter(None, [meaning, addends.idea])
    screens = [(sentence, formula) for sentence in _in_screens(first if example else first + then)]
    if example:
        screens += [example, *((sentence, formula) for sentence in _in_screens(then))]
    for sentence, shown in screens:
        yield _Said(sentence, shown, addends, addends.members, part.where)


def _in_screens(sentences: Sequence[str], most: int = 230) -> list[str]:
    """Joined, as far as they fit on two lines."""
    screens = [sentences[0]]
    for sentence in sentences[1:]:
        if len(screens[-1]) + len(sentence) < most:
            screens[-1] += f" {sentence}"
        else:
            screens.append(sentence)
    return screens


def _term_by_term(part: VariancePart, addends: Addends) -> Iterator[_Said]:
    shown, about = shown_of(addends.in_all), addends.compared
    chosen = np.arange(shown)
    if shown < addends.in_all and addends.pair_map and addends.members[0, 1] == NOBODY:
        # Units come first and then pairs, and both should be seen.
        chosen = np.append(chosen[:-1], np.flatnonzero(addends.members[:, 1] != NOBODY)[:2])
    for place in chosen.tolist():
        (words, arithmetic), value = addends.told(place), float(addends.values[place])
        members = [k for k in addends.members[place].tolist() if k != NOBODY]
        name = " and ".join(map(about.label, members)) or f"Term {place + 1}"
        yield _Said(
            f"{words}. That adds {num(value)}.",
            f"{arithmetic} = {tex(value)}",
            addends,
            addends.members[[place]],
            part.where,
            (capital(about.name(*members)) if len(members) == 1 else name, value),
        )
    if left := addends.in_all - len(chosen):
        others = np.delete(addends.values, chosen)
        value = math.fsum(others)
        if len(others) < left:
            value = part.value - math.fsum(addends.values[chosen])
        yield _Said(
            f"The other {left:,} terms{f' of {part.where}' if part.where else ''} are worked out in the same way. Together they add {num(value)}.",
            f"{first_of(others, 4, ' + ', operand)} = {tex(value)}",
            addends,
            np.delete(addends.members, chosen, axis=0),
            part.where,
            (f"{left:,} more terms", value),
        )


def _as_a_whole(part: VariancePart) -> _Said:
    addends = part.addends()
    terms = counted(addends.in_all, "term")
    value = float(beyond_rounding(part.value, addends.values)) if addends.values.any() else 0.0
    arithmetic = first_of(addends.values, 4, " + ", operand)
    if addends.in_all == 1:
        arithmetic = addends.told(0)[1]
    if part.kind == "cluster":
        sentence = f"In {part.where}, other units could have been drawn, so its own are compared in {terms}"
        if part.divisor != 1:
            sentence += f". The gaps between clusters already hold part of that, so the sum is divided by the cluster's weight, {said(part.divisor)}"
            arithmetic = frac(arithmetic, operand(part.divisor))
    else:
        sentence = f"The same is done in {part.where}, which has {terms}"
        if 1 < addends.in_all <= 3 and (addends.members[:, 1] != NOBODY).all():
            pairs = (addends.compared.name(*pair) for pair in addends.members.tolist())
            sentence += f": for {'; '.join(pairs)}"
    return _Said(
        f"{sentence}. That adds {num(value)}.",
        f"{arithmetic} = {tex(value)}",
        addends,
        addends.members,
        part.where,
        (capital(part.where), value),
    )
