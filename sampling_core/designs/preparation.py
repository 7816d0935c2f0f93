"""What is done once for all procedures: options, take-all units, zero sizes, and trivial cases."""

from typing import Any

import numpy as np

from ..errors import BadInput, NotApplicable
from ..frame import Frame, frame_of, proportional_target, take_all_rounds, take_all_units
from ..laws.independent import single_draw
from ..laws.listed import ListedLaw
from ..numerics.arrays import Floats, Ints, read_only
from ..numerics.checks import unknown
from ..numerics.notation import counted, num, tex
from ..populations.population import Population
from ..procedure import Option, Options, Plan, Procedure
from ..stepping.chance import Chance
from ..stepping.steps import Finished, Step, TakeAll

TAKE_ALL = Option("take_all", "Set take-all units aside", None, "flag")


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


def frame_and_target(
    procedure: Procedure, population: Population, n: int, options: Options
) -> tuple[Frame, Floats]:
    size, aims = population.size, procedure.aims(options)
    keep_zeros = procedure.keeps_zeros and not (options["take_all"] or aims)
    available = np.arange(len(size)) if keep_zeros else np.flatnonzero(size)
    if n > len(size):
        raise BadInput(
            f"n is {n:,}, but the population has only {counted(len(size), 'unit')}. Use n ≤ {len(size):,}."
        )
    if n > len(available):
        raise BadInput(
            f"n is {n:,}, but only {len(available):,} of the units have a positive size and can be "
            f"drawn. Use n ≤ {len(available):,}."
        )
    cutoff = options.get("cutoff", 1.0) if options["take_all"] else 1.0
    if aims and not options["take_all"]:
        _require_no_excess(procedure, population, n)
    certain: Ints = np.empty(0, dtype=np.intp)
    if aims or options["take_all"]:
        certain = take_all_units(size, n, cutoff)
    elif (
        n == len(available)
        and procedure.without_replacement
        and not options.get("minimum_replacement")
    ):
        certain = available
    frame = frame_of(population, n, certain, keep_zeros=keep_zeros)
    if procedure.ignores_size:
        target: Floats = np.zeros(len(size))
        target[frame.positions] = frame.n / max(frame.N, 1)
    else:
        target = proportional_target(size, n, cutoff)
    target[certain] = 1
    return frame, read_only(target)


def _require_no_excess(procedure: Procedure, population: Population, n: int) -> None:
    top = int(population.size.argmax())
    expected = n * population.size[top] / population.size.sum()
    if expected > 1 + 1e-14:
        raise NotApplicable(
            f"{procedure.mention} aims at π = nP, which is {num(expected)} for {population.name(top)}. "
            "Let take-all units be set aside, or use a smaller n."
        )


def plan_for(procedure: Procedure, frame: Frame, options: Options) -> Plan:
    if frame.n == 0:
        return Plan(ListedLaw(np.empty((1, 0), dtype=np.intp), np.ones(1), 0), lambda chance: [])
    if procedure.pairs_only and (frame.n > 2 or frame.n + len(frame.certain) == 1):
        after = f" after {counted(len(frame.certain), 'take-all unit')}" * bool(len(frame.certain))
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


def opening_steps(frame: Frame, target: Floats, options: Options) -> list[Step]:
    population, certain = frame.population, frame.certain.tolist()
    unseen = np.setdiff1d(
        np.flatnonzero(population.size == 0), [*frame.positions, *certain]
    ).tolist()
    if not certain and not unseen:
        return []
    n, cutoff = frame.n + len(certain), options.get("cutoff", 1.0)
    before = n * population.size / population.size.sum()
    told, formula = [], r"Z = 0 \ \Rightarrow\ \pi = 0"
    if certain and frame.n == 0:
        told, formula = (
            [f"All {n:,} units that can be drawn are needed, so nothing is left to chance"],
            r"\pi = 1",
        )
    elif certain:
        units, expected = take_all_rounds(population.size, n, cutoff)[0]
        top = int(units[expected[units].argmax()])
        told = [
            f"With nP at {num(cutoff)} or more, {population.name(*certain)} {'is' if len(certain) == 1 else 'are'} "
            f"taken for certain, which leaves {counted(frame.n, 'draw')} for the others"
        ]
        formula = rf"nP_{{{top + 1}}} = {n} \times {tex(expected[top] / n)} = {tex(expected[top])} \ge {tex(cutoff)}"
    if unseen:
        told.append(
            f"{'with' if told else 'With'} size zero, {population.name(*unseen)} can never be drawn"
        )
    step = TakeAll(
        sentence="; ".join(told) + ".",
        formula=formula,
        added=tuple(certain),
        before=before,
        target=target,
        certain=frame.certain,
    )
    return [step]


def closing_step(frame: Frame, units: list[int], target: Floats, decisions: int) -> Step:
    held = frame.population.name(*sorted(units))
    return Finished(
        sentence=f"The sample is complete: {held}."
        if units
        else "The sample is empty: no unit was selected.",
        formula=f"|s| = {len(units)}",
        units=tuple(units),
        target=target,
        decisions=decisions,
    )
