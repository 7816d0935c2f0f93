"""The questions that can be asked about each kind of step."""

import math
from dataclasses import replace

import numpy as np

from ..designs.design import Design
from ..numerics.arrays import Floats
from ..numerics.notation import capital, counted, num, tex
from ..populations.population import Population
from ..stepping import steps as kinds
from .exercise import SAMPLES_CHANCES, Facts, Mistake, Question, slip, table_row
from .on_draws import by_unit, shares, told

WHOLE_ROW = "Write the next row, with spaces between the entries."
_WHICH_NUMBER = "Which one does it fall on? Give its number from the top row."
_CLEAR_OF_THE_EDGE = 0.001
"""Rounding in the printed figures must not decide an answer."""


def on_step(design: Design, step: kinds.Step) -> list[Question]:
    """The question that needs none of the steps before, in all its forms."""
    if (question := _first_form(design, step)) is None:
        return []
    if isinstance(step, kinds.Choice) and not step.hidden:
        return [question, _by_weights(step, question)]
    return [question]


def _first_form(design: Design, step: kinds.Step) -> Question | None:
    population = design.population
    if isinstance(step, kinds.Draw):
        out = "" if step.probabilities.all() else " A unit with 0 cannot come up at it."
        return led(f"The table is for one draw of some sample.{out}", landing(population, step))
    if isinstance(step, kinds.Choice):
        return led("The procedure now picks one of these options.", landing(population, step))
    if isinstance(step, kinds.Ruler) and step.read:
        return tooth(population, step)
    if isinstance(step, kinds.Tableau) and 0 < step.rows < len(step.decrements):
        return _next_row(population, step)
    if isinstance(step, kinds.Thresholds) and len(step.numbers) == len(step.units) > 1:
        return _count_taken(population, step)
    if isinstance(step, kinds.Keys) and step.taken:
        return _key(design, step)
    if isinstance(step, kinds.Path) and 0 < step.chance < 1 and len(step.counts) > 1:
        return _path(step)
    if isinstance(step, kinds.Elimination) and step.hit is not None:
        return _risk(population, step)
    if isinstance(step, kinds.Duel):
        return _duel(population, step)
    return _flight(step) if isinstance(step, kinds.Flight) else None


def unanswered(question: Question, step: kinds.Step) -> kinds.Step | None:
    """The question's step as it stands before the answer, if it has a picture that holds no more than the question's table."""
    if isinstance(step, kinds.Thresholds):
        return replace(step, numbers=step.numbers[:0])
    if not question.choices:
        return None
    if isinstance(step, kinds.Choice) and question.tells:  # and so not by weights
        return replace(step, hit=None, number=None, names=list(question.choices))
    if isinstance(step, kinds.Draw):
        return replace(step, hit=None, number=None, previous=None)
    if isinstance(step, kinds.Ruler):
        return replace(step, teeth=step.teeth[:0], hits=step.hits[:0], read=0)
    return None


def led(lead: str, question: Question | None) -> Question | None:
    return question and question._replace(prompt=f"{lead} {question.prompt}")


def landing(population: Population, step: kinds.Landing) -> Question | None:
    if step.hit is None or step.number is None or step.below:
        return None
    facts: Facts
    if isinstance(step, kinds.Choice):
        if step.first:
            return None
        facts = [
            ["Number", *map(str, range(1, len(step.names) + 1))],
            [step.what, *step.names],
            table_row("Probability", step.probabilities),
        ]
        ask, name = _WHICH_NUMBER, f"number {step.hit + 1}"
    else:
        assert isinstance(step, kinds.Draw | kinds.Elimination)
        facts = by_unit(population, step.units, {"Probability": step.probabilities})
        ask, name = (
            f"Which {population.noun} does it fall on?",
            population.name(int(step.units[step.hit])),
        )
    found = falls_on(facts, step.probabilities, step.number, step.hit, ask, name)
    tells = (SAMPLES_CHANCES,) if isinstance(step, kinds.Choice) else ()
    return found and found._replace(outcome=told(step)[1], tells=tells)


def _by_weights(step: kinds.Choice, question: Question) -> Question:
    """The same landing without the names and the probabilities, which may be other questions' answers."""
    assert step.hit is not None
    assert step.number is not None
    weights = step.probabilities / step.probabilities[step.probabilities > 0].min()
    ends, total = np.cumsum(weights), weights.sum()
    low, high, at = ends[step.hit] - weights[step.hit], ends[step.hit], step.number * total
    return question._replace(
        prompt=f"The procedure has listed some options, such as samples or rows of a tableau, and now picks one. Their chances are in proportion to the weights in the table. Lay the weights end to end from 0, starting at the left. "
        f"The random number is {num(step.number)}, and points that share of the way along. {_WHICH_NUMBER}",
        facts=[question.facts[0], table_row("Weight", weights)],
        solution=f"The weights add up to {num(total)}, so the random number points at {num(at)}. The running total is {num(low)} before number {question.answer} and {num(high)} after it.",
        formula=rf"{tex(low)} \le {tex(step.number)} \times {tex(total)} < {tex(high)}",
        hint="Multiply the random number by the total of the weights. Then keep a running total of the weights, and stop at the first one that takes it past that point.",
        working=[question.facts[0], table_row("Running total", ends)],
        tells=(),
    )


def falls_on(
    facts: Facts, chances: Floats, number: float, hit: int, ask: str, name: str
) -> Question | None:
    """A random number on probabilities that lie end to end. `name` is that of the entry that it hits."""
    ends = np.cumsum(chances)
    low, high = ends[hit] - chances[hit], ends[hit]
    if min(number - low, high - number) <= _CLEAR_OF_THE_EDGE:
        return None
    return Question(
        "landing",
        f"Lay the probabilities in the table end to end from 0, starting at the left. The random number is {num(number)}. {ask}",
        facts[0][1 + hit],
        f"The running total of the probabilities is {num(low)} before {name} and {num(high)} after it. The random number lies between the two.",
        rf"{tex(low)} \le {tex(number)} < {tex(high)}",
        facts,
        hint="Keep a running total of the probabilities from the left, and stop at the first one that takes it past the random number.",
        working=[facts[0], table_row("Running total", ends)],
    )


def tooth(population: Population, step: kinds.Ruler) -> Question | None:
    first, skips, hit = float(step.teeth[0]), step.read - 1, int(step.hits[step.read - 1])

    def under(at: float) -> int:
        return int(np.searchsorted(step.edges, at, "right")) - 1

    if under(float(f"{first:.4g}") + skips * float(f"{step.skip:.4g}")) != hit:
        return None
    facts = by_unit(population, step.units, {"Size": np.diff(step.edges)})
    at, name = float(step.teeth[skips]), population.name(int(step.units[hit]))
    one_more = under(at + step.skip)
    lies = (
        f"Tooth {step.read} lies {counted(skips, 'skip')} past the first"
        if skips
        else "Tooth 1 is the first"
    )
    where, too_far = f"{lies}, at {num(at)}.", f"That is under tooth {step.read + 1}. {lies}."
    return Question(
        "tooth",
        f"The {population.noun}s lie end to end from 0 in the order of this table, each as long as its size. The comb's first tooth falls at {num(first)}, "
        f"and the skip, which is the gap between its teeth, is {num(step.skip)}. Which {population.noun} is under tooth {step.read}?",
        facts[0][1 + hit],
        f"{where} By the running total of the sizes, {name} stretches from {num(step.edges[hit])} to {num(step.edges[hit + 1])}.",
        step.formula,
        facts,
        hint="First work out where this tooth falls. Then keep a running total of the sizes, and stop at the first one that takes it past the tooth.",
        mistakes=(Mistake(facts[0][1 + one_more], too_far),) if one_more < len(step.units) else (),
        working=[facts[0], table_row("Running total", step.edges[1:])],
        outcome=name,
    )


def _next_row(population: Population, step: kinds.Tableau) -> Question:
    row = step.rows - 1
    before, after, decrement = step.entries[row], step.entries[row + 1], step.decrements[row]
    extra = (
        f"The unallocated probability is {num(step.unallocated[row])}. That is what is left to give to samples, and it goes down by the decrement."
        if step.has_unallocated
        else f"The decrement is {num(decrement)}."
    )
    split = before - (before - after) * decrement / (before - after).sum()
    rows = {"This row": before, "Taken off": before - after, "Next row": after}
    return Question(
        "tableau",
        f"This is row {step.rows} of the tableau. The tableau builds a list of samples, row by row, and an entry is how much of its unit is still to be put in samples. {extra} {step.rule} {WHOLE_ROW}",
        tuple(after.tolist()),
        step.sentence,
        step.formula,
        by_unit(population, step.units, {"Entry": before}),
        hint="First find the entries that go down, and then the decrement. It is limited both by those entries and by the ones that stay as they are."
        if step.has_unallocated
        else "Find the n largest entries, and take the decrement off each. The others stay as they are.",
        mistakes=(
            Mistake(
                tuple(split.tolist()),
                "That is what you get by taking one decrement off the whole row. A sample holds n units, so the row loses n decrements.",
            ),
        ),
        working=by_unit(population, step.units, rows),
        outcome=SAMPLES_CHANCES if step.has_unallocated else "",
    )


def _count_taken(population: Population, step: kinds.Thresholds) -> Question:
    taken = step.units[step.numbers < step.thresholds]
    rows = {"Threshold": step.thresholds, "Random number": step.numbers}
    return Question(
        "thresholds",
        "Each unit has a random number of its own, and a threshold, which is its chance of being taken. How many units do these random numbers select?",
        (len(taken),),
        f"A number below its threshold selects {population.name(*taken)}.",
        rf"\text{{number selected}} = {len(taken)}",
        by_unit(population, step.units, rows),
        hint="Compare the two rows, unit by unit. The count need not be n.",
        mistakes=(
            slip(
                len(step.units) - len(taken),
                "counting the numbers above their thresholds. A unit is selected if its number is below.",
            ),
        ),
        outcome=counted(len(taken), "unit"),
    )


def _key(design: Design, step: kinds.Keys) -> Question:
    (unit,), population = step.added, design.population
    number, key = float(step.numbers[step.taken - 1]), float(step.keys[step.taken - 1])
    name, P, pi = population.name(unit), float(shares(design)[unit]), float(design.target[unit])
    size, n = population.size[unit], design.selection.n
    solution = (
        f"{capital(name)} has the size {num(size)} out of {num(size / P)}, so its P is {num(P)}."
    )
    defined = ""
    if math.isclose(key, number / P):
        mistake = slip(number / pi, "using π for P. Here the size's share is not multiplied by n.")
    else:
        defined = "Its π is n × P. "
        solution += f" Its π is {n} times that, or {num(pi)}. Then 1 − π is {num(1 - pi)}, and 1 − X is {num(1 - number)}."
        mistake = slip(number * (1 - P) / (P * (1 - number)), "using P for π. Here π is n × P.")
    return Question(
        "key",
        f"The random number X of {name} is {num(number)}. {defined}What is its key?",
        (key,),
        solution,
        step.formula,
        units=step.added,
        hint="Start from the unit's share P of the total size, and see whether the key's formula asks for P or for π, which is n × P.",
        mistakes=(mistake,),
    )


def _path(step: kinds.Path) -> Question:
    before, after = step.cumulated[len(step.counts) - 2 : len(step.counts)]
    high, was, part = int(after) + 1, before % 1, after % 1
    if part >= was:
        why = f"Before this unit, the count was already {high} in a share {num(was)} of all samples. The samples in which it was not, like this one, have to supply the rest."
    else:
        why = f"Before this unit, the count was {high - 1} in a share {num(was)} of all samples. Only those, like this one, can go on to {high}."
    return Question(
        "path",
        f"We walk along the list, and count the units taken. So far the πk add up to {num(before)}, and the count is {step.counts[-2]}. "
        f"The next unit takes that sum to {num(after)}. {step.rule} It is always the whole part of the sum, or one more. What is the probability that the count is then {high}?",
        (step.chance,),
        f"For the mean to be {num(after)}, the count must be {high} in a share {num(part)} of all samples. {why}",
        step.formula,
        hint="The part of a sum after the decimal point is the share of all samples in which the count is one more than its whole part. Compare that share before and after this unit.",
        mistakes=(
            slip(part, "counting all samples. Only those with this count so far matter here."),
            slip(
                after - before,
                "forgetting to rescale. It is this unit's πk over all samples, and only those with this count so far matter here.",
            ),
        ),
    )


def _risk(population: Population, step: kinds.Elimination) -> Question:
    assert step.hit is not None
    unit, old, new = int(step.units[step.hit]), step.before[step.hit], step.after[step.hit]
    return Question(
        "elimination",
        f"These units are still in, and one must go. The table has their πk before and after that. What is the probability that it is {population.name(unit)}?",
        (float(step.probabilities[step.hit]),),
        f"Its πk has to fall from {num(old)} to {num(new)}, and its risk of going is the share that it loses.",
        step.formula,
        by_unit(population, step.units, {"Old πk": step.before, "New πk": step.after}),
        units=(unit,),
        hint="Only this unit's own two numbers matter. What share of its old πk does it lose?",
        mistakes=(
            slip(new / old, "finding its chance of staying. Take that from 1."),
            slip(old - new, "forgetting to rescale. Divide the loss by the old πk."),
        ),
    )


def _duel(population: Population, step: kinds.Duel) -> Question:
    pair, values = step.units[step.moved].tolist(), step.values[step.moved]
    (a, b), name = values, population.name(pair[0])
    won, lost = step.ends[:, 0]
    mistakes = [slip(1 - step.chance, "finding the other unit's chance of winning.")]
    if a + b > 1:
        mistakes.append(
            slip(
                a / (a + b),
                "taking its share of their total. That is the rule when the total is below 1, and here it is above.",
            )
        )
    else:
        mistakes.append(slip(a, "forgetting to rescale. Only these two take part in the duel."))
    return Question(
        "duel for a place" if a + b > 1 else "duel",
        f"These two units duel. The duel is fair: averaged over winning and losing, each ends with the probability that it has now. What is the probability that {name} wins?",
        (step.chance,),
        f"Together they have {num(a + b)}. So {name} ends with {num(won)} if it wins, and with {num(lost)} if it loses. "
        f"Its chance p of winning must make p × {num(won)} + (1 − p) × {num(lost)} equal the {num(a)} that it has now. Solving for p gives the formula below.",
        step.formula,
        by_unit(population, pair, {"Probability now": values}),
        units=tuple(pair),
        hint=f"Work out what {name} ends with if it wins, and if it loses. Which chance of winning makes the average equal to what it has now?",
        mistakes=tuple(mistakes),
    )


def _flight(step: kinds.Flight) -> Question:
    forward, back = step.reach
    return Question(
        "flight",
        f"One unit's probability can change by {num(forward)} forward, or by {num(back)} back, before some unit reaches 0 or 1. "
        "On average it must stay where it is. What is the probability of going forward?",
        (step.chance,),
        "The two moves cancel on average if each has a probability in proportion to the length of the other.",
        step.formula,
        hint="The chance of going forward times its distance must equal the chance of going back times its distance.",
        mistakes=(
            slip(1 - step.chance, "favouring the longer move. The shorter is the likelier."),
        ),
    )
