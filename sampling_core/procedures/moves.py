"""Moves that many procedures share. What is shown belongs to the outline's first line by default."""

from collections.abc import Sequence

import numpy as np

from ..chance import Chance, Namer
from ..frame import Frame
from ..laws.algorithms.working_probabilities import Solution
from ..numerics.arrays import Floats, Ints, without
from ..numerics.notation import counted, first_of, num, tex
from ..stepping.steps import Convergence, Groups, Ordering, PairTable, SampleList, Weights, window


def draw_number(drawn: Sequence[int], n: int) -> str:
    return f"Draw {len(drawn) + 1} of {n}"


def successive(
    chance: Chance,
    weights: Floats,
    count: int,
    *,
    line: int,
    how: str,
    drawn: Sequence[int] = (),
    rule: Namer | None = None,
) -> list[int]:
    """Add `count` units to `drawn`, each in proportion to `weights` among those left."""
    units = list(drawn)
    for _ in range(count):
        lead = f"{draw_number(units, chance.frame.n)} is {how}"
        units.append(chance.pick(without(weights, units), line=line, lead=lead, rule=rule))
    return units


def by_size(chance: Chance, count: int, *, line: int, drawn: Sequence[int] = ()) -> list[int]:
    how = "proportional to size among the units left"
    return successive(chance, chance.frame.size, count, line=line, how=how, drawn=drawn)


def equal_rest(
    chance: Chance, drawn: Sequence[int], *, line: int, pool: Floats | None = None
) -> list[int]:
    """Complete the sample with equal probabilities, from `pool` or from all the other units."""
    frame = chance.frame
    how = "made with equal probabilities among the units " + (
        "left" if pool is None else "on offer"
    )
    weights = np.ones(frame.N) if pool is None else pool

    def offer(_: int) -> str:
        return f"The offer began with {frame.name(*np.flatnonzero(weights).tolist())}."

    count, rule = frame.n - len(drawn), None if pool is None else offer
    return successive(chance, weights, count, line=line, how=how, drawn=drawn, rule=rule)


def show_weights(
    chance: Chance, values: Floats, name: str, *, line: int = 1, sentence: str, formula: str
) -> None:
    frame = chance.frame
    chance.show(
        Weights(
            sentence=sentence,
            formula=formula,
            line=line,
            units=frame.positions,
            values=values,
            name=name,
            reference=frame.P,
        )
    )


def largest(frame: Frame) -> int:
    """The last of the largest units."""
    return frame.N - 1 - int(frame.size[::-1].argmax())


def show_order(chance: Chance, order: Ints, how: str, *, line: int = 1) -> None:
    if not chance.recording:
        return
    frame = chance.frame
    sizes = frame.size[order]
    chance.show(
        Ordering(
            sentence=f"The units are put in {how}, which begins with {frame.name(order[0])}.",
            formula=r"\text{sizes: } " + first_of(sizes, 8, r",\ "),
            line=line,
            units=frame.positions[order],
            sizes=sizes,
        )
    )


def random_order(chance: Chance) -> Ints:
    """Shuffle the units, as the first line of the outline."""
    order = chance.shuffle(np.arange(chance.frame.N))
    show_order(chance, order, "random order")
    return order


def show_groups(chance: Chance, order: Ints, ends: Ints, sentence: str) -> None:
    if not chance.recording:
        return
    frame = chance.frame
    shares = np.add.reduceat(frame.P[order], np.append(0, ends[:-1]))
    terms = [f"G_{{{g + 1}}} = {tex(share)}" for g, share in enumerate(shares[:6])]
    chance.show(
        Groups(
            sentence=sentence,
            formula=first_of(terms, 5, r",\quad ", str),
            line=1,
            units=frame.positions[order],
            sizes=frame.size[order],
            ends=ends,
        )
    )


def show_convergence(
    chance: Chance, solution: Solution, goal: str = "every πk meets its target", *, line: int = 1
) -> None:
    if not chance.recording:
        return
    frame, errors = chance.frame, solution.errors
    # A large population is shown by units spread evenly over its sizes.
    units = np.sort(frame.ascending[np.unique(np.linspace(0, frame.N - 1, 12).round().astype(int))])
    top = largest(frame)
    chance.show(
        Convergence(
            sentence=(
                f"The working probabilities are adjusted until {goal}: in "
                f"{counted(len(errors), 'round')} the largest miss falls from {num(errors[0], 2)} "
                f"to {'less than 1e-12' if errors[-1] < 1e-12 else num(errors[-1], 2)}."
            ),
            formula=rf"w{frame.sub(top)}:\ {tex(solution.history[0][top])} \to {tex(solution.working[top])}",
            line=line,
            units=frame.positions[units],
            history=np.array([working[units] for working in solution.history]),
            errors=np.array(errors),
        )
    )


def show_pairs(chance: Chance, values: Floats, name: str, *, sentence: str, formula: str) -> None:
    units = chance.frame.positions
    chance.show(
        PairTable(sentence=sentence, formula=formula, line=1, units=units, values=values, name=name)
    )


def show_list(chance: Chance, samples: Ints, chances: Floats, sentence: str, *, line: int) -> None:
    if not chance.recording:
        return
    shown = window(len(samples), 0, most=40, width=20)
    chance.show(
        SampleList(
            sentence=sentence,
            formula=rf"\textstyle\sum p(s) = {first_of(chances, 4, ' + ')} = {tex(chances.sum())}",
            line=line,
            names=[chance.frame.set_label(row) for row in samples[shown]],
            what="Sample",
            probabilities=chances[shown],
            hidden=len(samples) - shown.stop,
            hit=None,
            number=None,
        )
    )


def pick_listed(chance: Chance, samples: Ints, weights: Floats, *, line: int) -> list[int]:
    """Select one row of a list of whole samples."""
    entry = chance.choose(
        weights,
        lambda row: chance.frame.set_label(samples[row]),
        what="Sample",
        line=line,
        lead=f"One of the {len(samples):,} listed samples is selected whole",
        formula=lambda row: f"p(s) = {tex(weights[row] / weights.sum())}",
        adds=lambda row: samples[row].tolist(),
        kind=SampleList,
    )
    return list(samples[entry].tolist())


def list_and_pick(
    chance: Chance, samples: Ints, chances: Floats, sentence: str, *, line: int
) -> list[int]:
    """Show the list at this line of the outline, and select from it at the next."""
    show_list(chance, samples, chances, sentence, line=line)
    return pick_listed(chance, samples, chances, line=line + 1)
