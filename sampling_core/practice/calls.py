"""A sample as a student carries it out: at each random number, a question on what that number does."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..numerics.notation import capital, listing, num, tex
from ..populations.population import Population
from ..stepping import steps as kinds
from .exercise import Question, table_row
from .on_draws import by_unit, told
from .on_steps import falls_on, landing, led, tooth

MOST_CALLS = 10


def calls(population: Population, steps: Sequence[kinds.Step]) -> list[Question]:
    """Each has choices. Of a long run of rejected attempts, only the end is left to the student."""
    found = [
        question._replace(step=place)
        for place, step in enumerate(steps)
        for question in _on(step.stage.population if step.stage else population, step)
        if question
    ]
    return found[-MOST_CALLS:]


def _on(population: Population, step: kinds.Step) -> Iterator[Question | None]:
    if isinstance(step, kinds.Draw | kinds.Choice | kinds.Elimination):
        lead = "One unit is thrown out." if isinstance(step, kinds.Elimination) else told(step)[0]
        if np.count_nonzero(step.probabilities) > 1:
            yield led(lead, landing(population, step))
    elif isinstance(step, kinds.Ruler) and step.read:
        yield tooth(population, step)
    elif isinstance(step, kinds.Keys) and step.taken:
        yield _smallest_key(population, step)
    elif isinstance(step, kinds.Thresholds) and step.lever is not None:
        yield from _against_thresholds(population, step)
    elif isinstance(step, kinds.Duel):
        pair = step.units[step.moved].tolist()
        now = listing([*map(num, step.values[step.moved])])
        lead = f"{capital(population.name(*pair))} duel. Their chances of being in the sample stand at {now}, and the table has their chances of winning."
        found = _two_ways(lead, "Winner", population.labels_of(pair), step.chance, step.number)
        # What became of the two is what makes the next duel follow.
        yield found and found._replace(
            solution=step.sentence[step.sentence.rindex("The random number") :]
        )
    elif isinstance(step, kinds.Flight):
        lead = "Some units' probabilities move forward or back, until one of them is 0 or 1."
        yield _two_ways(lead, "Move", ["Forward", "Back"], step.chance, step.number)
    elif isinstance(step, kinds.Path) and step.lever is not None and 0 < step.chance < 1:
        done = len(step.counts)
        high = int(step.cumulated[done - 1]) + 1
        lead = f"The walk reaches {population.name(int(step.units[done - 1]))}. How many units will have been taken, once it has passed?"
        yield _two_ways(
            lead, "Count", [str(high), str(high - 1)], step.chance, step.lever.values[-1]
        )


def _two_ways(
    lead: str, what: str, names: Sequence[str], chance: float, number: float
) -> Question | None:
    chances, hit = np.array([chance, 1 - chance]), int(number >= chance)
    facts = [[what, *names], table_row("Probability", chances)]
    name = f"“{names[hit]}”"
    return led(
        lead, falls_on(facts, chances, number, hit, "Which of the two does it fall on?", name)
    )


def _smallest_key(population: Population, step: kinds.Keys) -> Question | None:
    left = step.taken - 1 + np.argsort(step.units[step.taken - 1 :])
    keys = step.keys[step.taken - 1 :]
    if len(keys) < 2 or num(keys[0]) == num(keys[1]):
        return None
    return Question(
        "key",
        "Each unit's random number has been turned into a key. Which of these units is taken next?",
        population.label(step.added[0]),
        step.sentence,
        f"{tex(keys[0])} < {tex(keys[1])}",
        by_unit(population, step.units[left], {"Key": step.keys[left]}),
        hint="The smallest key goes first.",
    )


def _against_thresholds(population: Population, step: kinds.Thresholds) -> Iterator[Question]:
    """For each unit whose number is new in this step."""
    assert step.lever is not None
    one_by_one = step.lever.units is not None and len(step.lever.units) == 1
    for place in range(len(step.numbers) - 1 if one_by_one else 0, len(step.numbers)):
        name, number = population.name(int(step.units[place])), step.numbers[place]
        threshold = step.thresholds[place]
        if num(number) != num(threshold):
            is_taken = number < threshold
            yield Question(
                "threshold",
                f"{capital(name)} has the threshold {num(threshold)}, which is its chance of being taken. Its random number is {num(number)}. Is it taken?",
                "Yes" if is_taken else "No",
                f"The number is {'below' if is_taken else 'above'} the threshold, so {name} is {'taken' if is_taken else 'left'}.",
                f"{tex(number)} {'<' if is_taken else '>'} {tex(threshold)}",
                [["Taken", "Yes", "No"]],
                hint="A unit is taken if its random number is below its threshold.",
            )
