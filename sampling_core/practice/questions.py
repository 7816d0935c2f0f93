"""Seeded questions on the steps of one sample."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..designs.design import Design
from ..errors import TooLarge
from ..numerics import streams
from ..numerics.notation import braces, frac, num, signed_tex, tex
from ..schemes.samples import Sample
from ..stepping import steps as kinds
from .answers import matches, possible_answers

MOST_UNITS = 12
_MOST_ROWS = 30

Facts = list[list[str]]
"""A small table. Each row begins with its name."""


class Question(NamedTuple):
    kind: str
    prompt: str
    answer: tuple[float, ...] | str
    """Numbers, or a unit's label."""
    solution: str
    formula: str
    facts: Sequence[Sequence[str]] = ()
    step: int | None = None
    """The step of the sample that shows the solution."""
    units: tuple[int, ...] = ()
    """Those that it asks about, where naming them gives nothing away."""
    hint: str = ""
    slack: float | None = None
    """How far off an answer may be, where three significant digits is not the right measure."""

    @property
    def written_answer(self) -> str:
        return self.answer if isinstance(self.answer, str) else "; ".join(map(num, self.answer))

    def check(self, typed: str) -> bool | None:
        """Whether the answer is right, or None if it cannot be read."""
        if isinstance(self.answer, str):
            given = typed.strip().casefold()
            bare = re.sub(r"^(unit|no\.?|number)\s*", "", given)
            return self.answer.casefold() in (given, bare) if given else None
        parts = [typed] if len(self.answer) == 1 else re.split(r",\s+|[\s;]+", typed.strip())
        if len(parts) == 1 < len(self.answer):
            parts = typed.split(",")
        if len(parts) != len(self.answer) or not all(map(possible_answers, parts)):
            return None
        return all(
            matches(part, one, self.slack) for part, one in zip(parts, self.answer, strict=True)
        )


def questions(design: Design, sample: Sample, seed: int) -> list[Question]:
    """One question of each kind that the sample allows, in the order of its steps."""
    rng = streams.seeded([seed, 3])
    by_kind: dict[str, list[Question]] = {}
    for place in range(len(sample.steps)):
        for question in _on_step(design, sample.steps, place):
            by_kind.setdefault(question.kind, []).append(question._replace(step=place))
    chosen = {kind: found[rng.integers(len(found))] for kind, found in by_kind.items()}
    if "probability" in chosen and "landing" in chosen:
        landings = [chosen.pop("landing"), *reversed(by_kind["landing"])]
        for landing in landings:
            if not _gives_away(design, landing, chosen["probability"]):
                chosen["landing"] = landing
                break
    return [
        *sorted(chosen.values(), key=lambda question: question.step or 0),
        *_on_pair(design, rng),
        *_on_estimate(design, sample),
    ]


def _gives_away(design: Design, landing: Question, probability: Question) -> bool:
    """Whether the table of the one holds the answer to the other."""
    label = design.population.labels[probability.units[0]]
    cells = zip(landing.facts[0], landing.facts[-1], strict=True)
    return landing.facts[0][0] == "Unit" and (label, probability.written_answer) in cells


def unanswered(question: Question, sample: Sample) -> kinds.Step | None:
    """The question's step as it stands before the answer, if it has a picture that keeps the secret."""
    step = None if question.step is None else sample.steps[question.step]
    if isinstance(step, kinds.Choice):
        return replace(step, hit=None, number=None, names=list(question.facts[0][1:]))
    if isinstance(step, kinds.Draw) and question.kind == "landing":
        return replace(step, hit=None, number=None)
    if isinstance(step, kinds.Duel):
        return replace(step, way=None)
    if isinstance(step, kinds.Ruler):
        return replace(step, teeth=step.teeth[:0], hits=step.hits[:0], read=0)
    if isinstance(step, kinds.Tableau):
        return replace(step, rows=step.rows - 1)
    return replace(step, numbers=step.numbers[:0]) if isinstance(step, kinds.Thresholds) else None


def table_row(name: str, values: Sequence[float] | np.ndarray) -> list[str]:
    return [name, *map(num, values)]


def _by_unit(design: Design, units: Iterable[int], rows: Mapping[str, np.ndarray]) -> Facts:
    labels = ["Unit", *design.population.labels_of(units)]
    return [labels, *(table_row(name, values) for name, values in rows.items())]


def _on_step(design: Design, steps: list[kinds.Step], place: int) -> Iterator[Question]:
    step, name, labels = steps[place], design.population.name, design.population.labels
    # For the questions that the step itself solves.
    ask = partial(Question, solution=step.sentence, formula=step.formula)
    if isinstance(step, kinds.Draw) and step.hit is not None and step.number is not None:
        unit = int(step.units[step.hit])
        story = " ".join(
            [earlier.sentence for earlier in _this_attempt(steps[:place])]
            + [step.sentence.rpartition("; the random number")[0] + ".", step.rule]
        ).rstrip()
        prompt = f"{story} What is the probability of {name(unit)} at this draw?"
        if "Skipping ahead" not in story:
            chance = float(step.probabilities[step.hit])
            facts = _latest_weights(design, steps[:place])
            yield ask("probability", prompt, (chance,), facts=facts, units=(unit,))
        facts = _by_unit(design, step.units, {"Probability": step.probabilities})
        yield from _landing(step, "Which unit does it select?", labels[unit], facts)
    elif isinstance(step, kinds.Choice) and step.hit is not None and not step.first:
        facts = [
            ["Number", *map(str, range(1, len(step.names) + 1))],
            [step.what, *step.names],
            table_row("Probability", step.probabilities),
        ]
        yield from _landing(
            step, "Which entry does it select? Give its number.", str(step.hit + 1), facts
        )
    elif isinstance(step, kinds.Ruler) and step.read:
        prompt = f"The units lie end to end as below. The first tooth is at {num(step.teeth[0])}, and the skip is {num(step.skip)}. Which unit is under tooth {step.read}?"
        facts = _by_unit(design, step.units, {"Size": np.diff(step.edges)})
        yield ask("tooth", prompt, labels[step.added[0]], facts=facts)
    elif isinstance(step, kinds.Tableau) and 0 < step.rows < len(step.decrements):
        row = step.rows - 1
        extra = (
            f"The unallocated probability is {num(step.unallocated[row])}."
            if step.has_unallocated
            else f"The decrement is {num(step.decrements[row])}."
        )
        prompt = f"This is row {step.rows} of the tableau. {extra} {step.rule} Write the next row, with spaces between the entries."
        facts = _by_unit(design, step.units, {"Entry": step.entries[row]})
        yield ask("tableau", prompt, tuple(step.entries[row + 1].tolist()), facts=facts)
    elif isinstance(step, kinds.Thresholds) and len(step.numbers) == len(step.units) > 1:
        taken = step.units[step.numbers < step.thresholds]
        rows = {"Threshold": step.thresholds, "Random number": step.numbers}
        yield Question(
            "thresholds",
            "How many units do these random numbers select?",
            answer=(len(taken),),
            solution=f"A number below its threshold selects {name(*taken)}.",
            formula=f"m = {len(taken)}",
            facts=_by_unit(design, step.units, rows),
        )
    elif isinstance(step, kinds.Keys) and step.taken:
        prompt = f"The random number of {name(*step.added)} is {num(step.numbers[step.taken - 1])}. What is its key?"
        yield ask("key", prompt, (float(step.keys[step.taken - 1]),), units=step.added)
    elif isinstance(step, kinds.Path) and 0 < step.chance < 1 and len(step.counts) > 1:
        before, after = step.cumulated[len(step.counts) - 2 : len(step.counts)]
        prompt = f"The cumulated π is {num(before)}, and the count {step.counts[-2]}. The next unit takes the cumulated π to {num(after)}. {step.rule} What is the probability that the count is then {int(after) + 1}?"
        yield ask("path", prompt, (step.chance,))
    elif isinstance(step, kinds.Elimination) and step.hit is not None:
        unit, chance = int(step.units[step.hit]), float(step.probabilities[step.hit])
        prompt = f"These units are still in, and one must go. What is the probability that it is {name(unit)}?"
        facts = _by_unit(design, step.units, {"Old πk": step.before, "New πk": step.after})
        yield ask("elimination", prompt, (chance,), facts=facts, units=(unit,))
    elif isinstance(step, kinds.Duel):
        pair, values = step.units[step.moved].tolist(), step.values[step.moved]
        facts = _by_unit(design, pair, {"Probability now": values})
        kind = "duel for a place" if values.sum() > 1 else "duel"
        prompt = f"These two duel, and on average neither may gain. What is the probability that {name(pair[0])} wins?"
        yield ask(kind, prompt, (step.chance,), facts=facts, units=tuple(pair))
    elif isinstance(step, kinds.Flight):
        prompt = f"One unit's probability can change by {num(step.reach[0])} forward, or by {num(step.reach[1])} back, before some unit reaches 0 or 1. On average it must stay where it is. What is the probability of going forward?"
        yield ask("flight", prompt, (step.chance,))


def _this_attempt(earlier: list[kinds.Step]) -> list[kinds.Step]:
    start = max(
        (place + 1 for place, step in enumerate(earlier) if isinstance(step, kinds.Attempt)),
        default=0,
    )
    return [
        step for step in earlier[start:] if not isinstance(step, kinds.Tableau | kinds.Convergence)
    ]


def _latest_weights(design: Design, earlier: list[kinds.Step]) -> Facts:
    """What nobody could be asked to work out by hand, or could not know."""
    for step in reversed(earlier):
        if isinstance(step, kinds.Convergence):
            return _by_unit(design, step.units, {"Working probability": step.history[-1]})
        if isinstance(step, kinds.Weights):
            return _by_unit(design, step.units, {step.name: step.values})
        if isinstance(step, kinds.Groups):
            groups = 1 + np.searchsorted(step.ends, np.arange(len(step.units)), "right")
            return _by_unit(design, step.units, {"Group": groups})
    return []


def _landing(step: kinds.Landing, ask: str, answer: str, facts: Facts) -> Iterator[Question]:
    assert step.hit is not None
    assert step.number is not None
    low, high = step.edges[step.hit : step.hit + 2]
    # Rounding in the printed figures must not decide the answer.
    if min(step.number - low, high - step.number) > 0.001:
        prompt = f"The random number {num(step.number)} is laid on these probabilities, cumulated from the left. {ask}"
        solution = f"The cumulated probability is {num(low)} before {answer} and {num(high)} after it, and the random number lies between."
        formula = rf"{tex(low)} \le {tex(step.number)} < {tex(high)}"
        yield Question("landing", prompt, answer, solution, formula, facts=facts)


def _on_pair(design: Design, rng: np.random.Generator) -> Iterator[Question]:
    if design.selection.n < 2 or not design.selection.has_joint:
        return
    k, j = (int(design.selection.positions[k]) for k in streams.two_of(rng, design.selection.N))
    joint = design.joint_inclusion().values
    labels = design.population.labels
    both = design.population.name(k, j)
    try:
        holding = {sample: p for sample, p in design.sample_space().items() if k in sample}
    except TooLarge:
        holding = {}
    facts: Sequence[Sequence[str]] = ()
    if 0 < len(holding) <= _MOST_ROWS:
        facts = [
            ["Sample", *(braces(labels[unit] for unit in sample) for sample in holding)],
            table_row("p(s)", list(holding.values())),
        ]
        prompt = f"These are all the samples that hold {design.population.name(k)}. What is πkl for {both}?"
        solution = "Add up the probabilities of the samples that hold both units."
        working = " + ".join(tex(p) for sample, p in holding.items() if j in sample) or "0"
    else:
        given = joint[k, j] / joint[k, k]
        prompt = f"The πk of {design.population.name(k)} is {num(joint[k, k])}. When it is in the sample, {design.population.name(j)} is too with probability {num(given)}. What is their πkl?"
        solution = "Multiply the first unit's probability by the second's conditional one."
        working = rf"{tex(joint[k, k])} \times {tex(given)}"
    formula = rf"\pi_{{kl}} = {working} = {tex(joint[k, j])}"
    yield Question("pair", prompt, (joint[k, j],), solution, formula, facts=facts, units=(k, j))


def _on_estimate(design: Design, sample: Sample) -> Iterator[Question]:
    y = design.population.y
    if y is None or not len(sample) or not design.selection.has_pi:
        return
    units, pi = np.unique(sample.units), design.inclusion().values
    total = design.estimate(sample, "horvitz-thompson").total
    terms = " + ".join(frac(signed_tex(y[unit]), pi[unit]) for unit in units)
    prompt = "These are the distinct units of the sample. What is the Horvitz-Thompson estimate of the total?"
    yield Question(
        "estimate",
        prompt,
        answer=(total,),
        solution="Divide each y by its unit's inclusion probability, and add up.",
        formula=rf"\hat Y = {terms} = {tex(total)}",
        facts=_by_unit(design, units, {"y": y[units], "πk": pi[units]}),
        units=tuple(units.tolist()),
    )
