"""Procedure 50: a walk along the list that keeps the count within one of the cumulated π."""

import numpy as np

from ...chance import Chance, Namer
from ...frame import Frame
from ...laws.draw_by_draw.chromy import ChromyLaw, ahead_chances
from ...laws.minimum_replacement import with_whole_hits
from ...numerics.notation import counted, frac, num, tex
from ...procedure import (
    BY_OVERSAMPLING,
    DRAW_BY_DRAW,
    MINIMUM_REPLACEMENT,
    Option,
    Plan,
    procedure,
    unless_units_repeat,
)
from ...stepping.steps import Path

_EVERY_UNIT_SHOWN = 30


@procedure(
    50,
    "chromy",
    "Chromy",
    DRAW_BY_DRAW,
    summary="The units are considered in turn, and the number selected is never allowed to stray a "
    "whole unit from the cumulated π. The sample is spread along the list like a systematic one, "
    "but far more pairs can meet.",
    outline=(
        "Draw the start in proportion to size",
        "Going round the list, add up the πk, and keep the number taken at the whole part of that sum, or one more",
    ),
    reference="Chromy (1979)",
    notes=(
        "The count is a Markov chain with two states, so we get πkl exactly, without listing samples.",
    ),
    rotation=BY_OVERSAMPLING,
    options=(Option("start", "Start", "random", choices=("random", "first")), MINIMUM_REPLACEMENT),
    aims=unless_units_repeat,
    follows_list=True,
    one_pass=True,
)
def chromy(frame: Frame, start: str, minimum_replacement: bool) -> Plan:
    def run(chance: Chance) -> list[int]:
        (lengths, interval), first = frame.line, 0
        if start == "random":
            lead = "The walk's starting point is drawn in proportion to size"
            first = chance.pick(frame.size, line=1, lead=lead, keep=lambda _: False)
        order = np.roll(np.arange(frame.N), -first)
        edges = np.append(0, np.cumsum(lengths[order]))
        wholes, parts = np.divmod(edges, interval)
        by_state = ahead_chances(parts[:-1], parts[1:], interval)
        units, cumulated = frame.positions[order], edges / interval
        counts, drawn = np.zeros(frame.N + 1, dtype=np.intp), []
        for place, unit in enumerate(order.tolist()):
            p = float(by_state[counts[place] - wholes[place]][place])
            ahead, number = p == 1, None
            if 0 < p < 1:
                low = wholes[place + 1]
                entry, number = chance.land(
                    np.array([p, 1 - p]), _count_namer(frame.label(unit), low, counts[place])
                )
                ahead = entry == 0
            counts[place + 1] = wholes[place + 1] + ahead
            taken = [unit] * int(counts[place + 1] - counts[place])
            drawn += taken
            if chance.recording and (taken or frame.N <= _EVERY_UNIT_SHOWN):
                chance.show(
                    Path(
                        sentence=_sentence(
                            frame.name(unit),
                            cumulated[place + 1],
                            counts[place + 1],
                            len(taken),
                            number,
                        ),
                        formula=_formula(
                            p,
                            parts[place] / interval,
                            parts[place + 1] / interval,
                            wholes[place + 1],
                        ),
                        rule="The count's mean must equal the cumulated π, and the count never falls.",
                        line=2,
                        added=frame.at(taken),
                        units=units,
                        cumulated=cumulated[1:],
                        counts=counts[1 : place + 2],
                        chance=p,
                    )
                )
            chance.forget_number()
        return drawn

    lengths, interval = frame.quick_line
    starts = lengths if start == "random" else None
    law = with_whole_hits(
        lengths, interval, frame.n, lambda rest, n: ChromyLaw(rest, interval, n, starts)
    )
    return Plan(law, run)


def _count_namer(label: str, low: int, before: int) -> Namer:
    def name(entry: int) -> str:
        times = low + 1 - entry - before
        return f"{label} {('out', 'in')[times] if times < 2 else f'×{times}'}"

    return name


def _sentence(name: str, cumulated: float, count: int, times: int, number: float | None) -> str:
    cause = (
        "the count has to be"
        if number is None
        else f"the random number {num(number)} makes the count"
    )
    fate = ("passed over", "taken")[times] if times < 2 else f"taken {counted(times, 'time')}"
    return f"At {name} the cumulated π is {num(cumulated)}; {cause} {count}, so it is {fate}."


def _formula(p: float, before: float, after: float, whole: int) -> str:
    event = rf"\Pr(\text{{count}} = {whole + 1})"
    if not 0 < p < 1:
        return f"{event} = {tex(p)}"
    worked = (
        frac(f"{tex(after)} - {tex(before)}", f"1 - {tex(before)}")
        if after >= before
        else frac(after, before)
    )
    return f"{event} = {worked} = {tex(p)}"
