"""The question of a unit's probability at one draw."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..designs.design import Design
from ..numerics.arrays import Floats, normed, scattered
from ..numerics.notation import capital, num, ordinal, tex
from ..populations.population import Population
from ..stepping import steps as kinds
from ..stepping.chance import worked_draw
from .exercise import Facts, Mistake, Question, slip, table_row

_GROUP = "Group"
_RESCALE = "forgetting to rescale."


def by_unit(population: Population, units: Iterable[int], rows: Mapping[str, Floats]) -> Facts:
    labels = [population.noun.capitalize(), *population.labels_of(units)]
    return [labels, *(table_row(name, values) for name, values in rows.items())]


def shares(design: Design) -> Floats:
    """Each unit's P, which leaves the take-all units out."""
    free = design.selection.positions
    return scattered(normed(design.population.size[free]), free, len(design.population))


def told(step: kinds.Step) -> tuple[str, str]:
    """A step's sentence without its random number, and what that number landed on, if anything."""
    if not isinstance(step, kinds.Draw | kinds.Choice) or step.number is None:
        return step.sentence, ""
    lead, _, outcome = step.sentence.partition(f"; the random number {num(step.number)} ")
    lead = re.sub(
        r"^Draw (\d+) of (\d+)", lambda at: f"The {ordinal(int(at[1]))} of the {at[2]} draws", lead
    )
    return f"{lead}.".replace(
        "1st of the 1 draws", "one draw"
    ), "nothing" if step.hit is None else outcome[len("lands on ") : -1]


def probability(design: Design, steps: Sequence[kinds.Step]) -> list[Question]:
    """About the last of the steps. The later forms are for when the first shows its own answer."""
    step, population = steps[-1], design.population
    if not isinstance(step, kinds.Draw) or step.hit is None:
        return []
    unit, given = int(step.units[step.hit]), _latest_weights(steps[:-1])
    attempt = _this_attempt(steps[:-1])
    is_plain = _is_plain(step, population.size[step.units])
    if given and given[1] != _GROUP and is_plain:
        # Weights that this draw does not use would only mislead.
        given, attempt = None, [one for one in attempt if not isinstance(one, kinds.Weights)]
    earlier = list(map(told, attempt))
    before = [f"{lead} The result was {outcome}." if outcome else lead for lead, outcome in earlier]
    story = " ".join([*before, told(step)[0], step.rule]).rstrip()
    if "Skipping ahead" in story:
        return []
    ask = f"What is the probability that this draw gives {population.name(unit)}?"
    chance = float(step.probabilities[step.hit])
    facts = by_unit(population, given[0], {given[1]: given[2]}) if given else ()
    total, formula, sub = step.total, step.formula, f"_{{{population.subscript(unit)}}}"
    if step.by_hand.working:
        total = step.by_hand.weight / chance
        formula = worked_draw(sub, step.by_hand.weight, total, step.by_hand.working)
    elif formula.count("=") == 1 and _follows(step, size := population.size[step.units]):
        total = float(size.sum())
        formula = worked_draw(sub, size[step.hit], total, "")
    first = Question(
        "probability",
        f"{story} {ask}",
        (chance,),
        "",
        formula,
        facts,
        units=(unit,),
        is_plain=is_plain,
        tells=tuple(outcome for _, outcome in earlier if outcome),
    )
    forms = [_solved(design, step, first, total, given)]
    if given and np.array_equal(given[0], step.units) and _follows(step, given[2]):
        # Weights that add up to 1 would be the probabilities again.
        total = step.total if abs(step.total - 1) > 1e-9 else 1 / _least(step.probabilities)
        weights = total * step.probabilities
        rescaled = first._replace(
            prompt=f"{story} The table gives each unit's weight at this draw, which is not yet a probability. {ask}",
            facts=by_unit(population, step.units, {"Drawing weight": weights}),
            formula=worked_draw(sub, chance * total, total, ""),
        )
        forms.append(_solved(design, step, rescaled, total, None))
    return forms


def _least(values: Floats) -> float:
    return float(values[values > 0].min())


def _follows(step: kinds.Draw, values: Floats) -> bool:
    return bool(np.allclose(step.probabilities, values / values.sum()))


def _is_plain(step: kinds.Draw, size: Floats) -> bool:
    """Whether it is by size or with equal chances, and needs no rule."""
    in_play = step.probabilities > 0
    by_size = size[in_play].any() and _follows(step, size * in_play)
    return not step.rule and bool(by_size or _follows(step, 1.0 * in_play))


def _this_attempt(earlier: Sequence[kinds.Step]) -> list[kinds.Step]:
    start = max(
        (place + 1 for place, step in enumerate(earlier) if isinstance(step, kinds.Attempt)),
        default=0,
    )
    return [
        step for step in earlier[start:] if not isinstance(step, kinds.Tableau | kinds.Convergence)
    ]


_Given = tuple[np.ndarray, str, np.ndarray]
"""Units, and a name and a value for each."""


def _latest_weights(earlier: Sequence[kinds.Step]) -> _Given | None:
    """What nobody could be asked to work out by hand, or could not know."""
    for step in reversed(earlier):
        if isinstance(step, kinds.Convergence):
            return step.units, "Working probability", step.history[-1]
        if isinstance(step, kinds.Weights):
            return step.units, step.name, step.values
        if isinstance(step, kinds.Groups):
            groups = 1 + np.searchsorted(step.ends, np.arange(len(step.units)), "right")
            return step.units, _GROUP, groups
    return None


def _solved(
    design: Design, step: kinds.Draw, question: Question, total: float, given: _Given | None
) -> Question:
    """With its hint, its mistakes, and the table that its formula takes its numbers from."""
    assert step.hit is not None
    population, unit = design.population, question.units[0]
    name, weights = population.name(unit), total * step.probabilities
    in_formula = set(re.findall(r"\d+\.\d+", question.formula))
    usual = {"P": shares(design)[step.units], "Target πk = n × P": design.target[step.units]}
    rows = dict(step.by_hand.rows or {}) or {
        title: values for title, values in usual.items() if tex(values[step.hit]) in in_formula
    }
    if given and given[1] != _GROUP and np.array_equal(given[0], step.units):
        rows = {given[1]: given[2]} | rows
    if rows.keys() & usual.keys():
        size = population.size[step.units]
        rows = {f"Size (total {num(size.sum())})": size} | rows
    if np.count_nonzero(step.probabilities) == 1 and step.probabilities[step.hit] == 1:
        hint, solution = "Which units can still come up?", "It is the only unit that can come up."
    elif abs(total - 1) < 1e-9:
        hint = f"Follow the rule for this draw, with the numbers of {name}. P is a share of the total size, and is not multiplied by n."
        solution = f"Put the numbers of {name} into the rule for this draw."
    else:
        rows["Weight"] = weights
        hint = f"Give each unit the weight that this draw calls for, and 0 if it cannot come up. Then divide the weight of {name} by the total of all the weights."
        solution = f"The table shows every unit's weight at this draw. They add up to {num(total)}. {capital(name)} has {num(weights[step.hit])}, and its probability is its share of that total."
    return question._replace(
        solution=solution,
        hint=hint,
        working=by_unit(population, step.units, rows) if rows else (),
        mistakes=tuple(_mistakes(design, step, total, given)),
    )


def _mistakes(
    design: Design, step: kinds.Draw, total: float, given: _Given | None
) -> list[Mistake]:
    assert step.hit is not None
    unit, in_play = int(step.units[step.hit]), step.probabilities > 0
    size, P = design.population.size[step.units], shares(design)[unit]
    left = f"{_RESCALE} Some units cannot come up at this draw, so divide by the total of those that can."
    found = [
        slip(
            total * step.probabilities[step.hit],
            f"{_RESCALE} It is the unit's weight. Divide it by the total of all the weights, so that the probabilities add up to 1.",
        )
    ]
    if not in_play.all():
        if np.allclose(step.probabilities[in_play], 1 / in_play.sum()):
            found.append(slip(1 / len(size), left))
        elif _follows(step, size * in_play):
            found.append(slip(P, left))
        elif given and np.array_equal(given[0], step.units) and _follows(step, given[2] * in_play):
            found.append(slip(given[2][step.hit], left))
    plain = "drawing in plain proportion to size. This draw has a rule of its own."
    found.append(slip(P, plain))
    if size[in_play].any():
        found.append(slip(size[step.hit] / size[in_play].sum(), plain))
    whole = "using π, the chance of being somewhere in the whole sample. The question is about this one draw."
    return [*found, slip(design.target[unit], whole)]
