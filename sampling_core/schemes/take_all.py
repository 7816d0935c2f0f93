"""What is done once for all procedures: options, take-all units, zero sizes, and trivial cases."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput, NotApplicable
from ..frame import Frame, proportional_target, shares_of, take_all_units
from ..laws.base import NOTHING_DRAWN
from ..laws.listed import ListedLaw
from ..laws.with_replacement import single_draw
from ..numerics.arrays import Bools, Floats, Ints, read_only
from ..numerics.checks import unknown
from ..numerics.notation import counted, num, tex
from ..populations.groups import variables_in
from ..populations.population import Population
from ..procedure import MINIMUM_REPLACEMENT, Option, Options, Plan, Procedure
from ..stepping.chance import Chance
from ..stepping.steps import Finished, Step, TakeAll

TAKE_ALL = Option("take_all", "Set take-all units aside", None, "flag")


class Task(NamedTuple):
    """To draw n of the units at `members`, which are listed in that order."""

    procedure: Procedure
    population: Population
    members: Ints
    n: int
    options: Options
    certain_from: float | None

    def forced(self, size: Floats) -> Bools:
        """Which of these sizes are taken for certain, whatever the procedure."""
        if self.certain_from is None:
            return np.zeros(len(size), dtype=bool)
        return size >= self.certain_from


def checked_options(procedure: Procedure, given: Options) -> dict[str, Any]:
    """Every option of the procedure with its value, and `take_all`."""
    known = {option.key: option for option in (*procedure.options, TAKE_ALL)}
    for key in given.keys() - known.keys():
        raise unknown(f"option of {procedure.mention} called", key, known)
    options = {key: option.checked(given.get(key)) for key, option in known.items()}
    if options["take_all"] is None:
        options["take_all"] = procedure.aims(options)
    if not 0 < options.get("cutoff", 1) <= 1:
        raise BadInput(f"cutoff must be above 0 and at most 1, but it is {num(options['cutoff'])}.")
    return options


def with_variables(procedure: Procedure, population: Population, options: Options) -> Options:
    """With the columns that an option names looked up, once for all strata."""
    return dict(options) | {
        option.key: variables_in(
            population, options[option.key], option.key, places=option.kind == "places"
        )
        for option in procedure.options
        if option.is_columns
    }


def frame_and_target(task: Task) -> tuple[Frame, Callable[[], Floats]]:
    """The target is left for a caller that needs it."""
    _, population, members, n, options, certain_from = task
    if members is population.everyone and certain_from is None and n < len(members):
        (least, largest), cutoff = population.size_range, options.get("cutoff", 1.0)
        if least > 0 and n * largest < 0.999 * cutoff * population.total_size:
            certain = np.empty(0, dtype=np.intp)  # nobody to set aside
            return Frame(population, members, n, certain), lambda: _sorted_out(task)[1]()
    return _sorted_out(task)


def _sorted_out(task: Task) -> tuple[Frame, Callable[[], Floats]]:
    _, population, members, n, _, certain_from = task
    size = population.sizes_at(members)
    forced = task.forced(size)
    if (taken := int(np.count_nonzero(forced))) > n:
        raise BadInput(
            f"{counted(taken, population.noun)} are of size {num(certain_from or 0)} or more, but n is only {n:,}. "
            "Raise n or certain_from."
        )
    certain = forced.copy()
    in_play = np.zeros(len(size), dtype=bool)
    rest = ~forced if taken else slice(None)
    by_chance = None
    if n > taken:
        others = task._replace(members=members[rest], n=n - taken) if taken else task
        certain[rest], in_play[rest], by_chance = _by_chance(others, taken)

    def target() -> Floats:
        values = forced.astype(float)
        if by_chance is not None:
            values[rest] = by_chance()
        return read_only(values)

    positions = members if in_play.all() else members[in_play]
    left = n - int(np.count_nonzero(certain))
    return Frame(population, read_only(positions), left, members[certain]), target


def can_repeat(procedure: Procedure, options: Options) -> bool:
    return not procedure.without_replacement or bool(options.get(MINIMUM_REPLACEMENT.key))


def drawable(procedure: Procedure, size: Floats, options: Options) -> Bools:
    keep_zeros = procedure.keeps_zeros and not (options["take_all"] or procedure.aims(options))
    return np.ones(len(size), dtype=bool) if keep_zeros else size > 0


def _by_chance(task: Task, taken: int) -> tuple[Bools, Bools, Callable[[], Floats]]:
    """Which of the members are take-all, which are in play, and their targets."""
    procedure, population, members, n, options, _ = task
    size, aims = population.sizes_at(members), procedure.aims(options)
    available, certain = drawable(procedure, size, options), np.zeros(len(size), dtype=bool)
    count = int(np.count_nonzero(available))
    if n > count:
        if not (count and can_repeat(procedure, options)):
            raise _too_few(procedure, population.noun, n + taken, len(size) + taken, count + taken)
        limits.require(n, limits.HITS, "With more hits than units, n is {}", "Use a smaller n")
        return certain, available, lambda: available.astype(float)
    cutoff = options.get("cutoff", 1.0) if options["take_all"] else 1.0
    if aims and not options["take_all"]:
        _require_no_excess(procedure, population, members, n)
    if aims or options["take_all"]:
        certain[take_all_units(size, n, cutoff)] = True
    elif n == count and not can_repeat(procedure, options):
        certain = available
    left = n - int(np.count_nonzero(certain))
    in_play = available & ~certain if left > 0 else np.zeros(len(size), dtype=bool)

    def target() -> Floats:
        if procedure.ignores_size:
            values = in_play * (left / max(int(in_play.sum()), 1))
        else:
            values = proportional_target(size, n, cutoff)
        values[certain] = 1
        return values

    return certain, in_play, target


def _too_few(procedure: Procedure, noun: str, n: int, listed: int, available: int) -> BadInput:
    repeat = ", or minimum_replacement=True" if MINIMUM_REPLACEMENT in procedure.options else ""
    if n > listed:
        return BadInput(
            f"n is {n:,}, but the population has only {counted(listed, noun)}. Use n ≤ {listed:,}{repeat}."
        )
    return BadInput(
        f"n is {n:,}, but only {available:,} of the {noun}s have a positive size and can be "
        f"drawn. Use n ≤ {available:,}{repeat}."
    )


def _require_no_excess(procedure: Procedure, population: Population, members: Ints, n: int) -> None:
    size = population.size[members]
    expected = n * size.max() / size.sum()
    if expected > 1 + 1e-14:
        raise NotApplicable(
            f"{procedure.mention} aims at π = nP, which is {num(expected)} for {population.name(members[size.argmax()])}. "
            "Let take-all units be set aside, or use a smaller n."
        )


def plan_for(procedure: Procedure, frame: Frame, options: Options) -> Plan:
    if frame.n == 0:
        return Plan(ListedLaw(*NOTHING_DRAWN, 0), lambda chance: [])
    if procedure.pairs_only and (frame.n > 2 or frame.n + len(frame.certain) == 1):
        after = (
            f" after {counted(len(frame.certain), 'take-all unit')}" if len(frame.certain) else ""
        )
        raise NotApplicable(
            f"{procedure.mention} draws exactly two units, but {frame.n} {'is' if frame.n == 1 else 'are'} "
            f"wanted{after}. Use n = 2, or Procedure 8, which works for any n."
        )
    if frame.n < procedure.least_n:
        if not len(frame.certain):
            raise NotApplicable(
                f"{procedure.mention} needs n of at least 2, but n is 1. Use a larger n, or Procedure 8."
            )
        return Plan(single_draw(frame.P), _only_draw)
    return procedure.plan(
        frame, **{option.key: options[option.key] for option in procedure.options}
    )


def _only_draw(chance: Chance) -> list[int]:
    lead = "Only one draw is left after the take-all units, so it is proportional to size"
    return [chance.pick(chance.frame.size, line=0, lead=lead)]


def opening_steps(task: Task, frame: Frame, target: Floats) -> list[Step]:
    _, population, members, _, options, certain_from = task
    size = population.size[members]
    certain, noun = frame.certain.tolist(), population.noun
    unseen = members[size == 0].tolist()
    if unseen:
        unseen = np.setdiff1d(unseen, np.append(frame.positions, frame.certain)).tolist()
    if not certain and not unseen:
        return []
    n, cutoff = frame.n + len(certain), options.get("cutoff", 1.0)
    forced = task.forced(size)
    told, formula = [], r"Z = 0 \ \Rightarrow\ \pi = 0"
    left = f"which leaves {counted(frame.n, 'draw')} for the others"
    if certain and frame.n == 0 and len(certain) + len(unseen) == len(members):
        all_of_them = (
            f"All {n:,} {noun}s that can be drawn are"
            if n > 1
            else f"The only {noun} that can be drawn is"
        )
        told, formula = [f"{all_of_them} needed, so nothing is left to chance"], r"\pi = 1"
    elif forced.any():
        others = np.setdiff1d(certain, members[forced]).tolist()
        also = (
            f", as well as {population.name(*others)} with nP at {num(cutoff)} or more"
            if others
            else ""
        )
        told = [
            f"From the size {num(certain_from or 0)} up, {population.name(*members[forced])} {'is' if forced.sum() == 1 else 'are'} taken for certain{also}, {left}"
        ]
        formula = rf"Z \ge {tex(certain_from or 0)} \ \Rightarrow\ \pi = 1"
    elif certain:
        expected, top = n * size / math.fsum(size), int(size.argmax())
        told = [
            f"With nP at {num(cutoff)} or more, {population.name(*certain)} {'is' if len(certain) == 1 else 'are'} "
            f"taken for certain, {left}"
        ]
        formula = rf"nP_{{{population.subscript(members[top])}}} = {n} \times {tex(expected[top] / n)} = {tex(expected[top])} \ge {tex(cutoff)}"
    if unseen:
        told.append(
            f"{'with' if told else 'With'} size zero, {population.name(*unseen)} can never be drawn"
        )
    step = TakeAll(
        sentence="; ".join(told) + ".",
        formula=formula,
        added=tuple(certain),
        units=members,
        before=n * shares_of(size),
        target=target,
        certain=frame.certain,
    )
    return [step]


def closing_step(population: Population, units: list[int], target: Floats, decisions: int) -> Step:
    held = population.name(*sorted(units))
    return Finished(
        sentence=f"The sample is complete: {held}."
        if units
        else "The sample is empty: no unit was selected.",
        formula=rf"\text{{sample size}} = {len(units)}",
        units=tuple(units),
        target=target,
        decisions=decisions,
    )
