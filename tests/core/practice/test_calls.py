"""What a student is asked in "Be the procedure" has the answer that the sample itself gave."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.practice.calls import MOST_CALLS, calls
from sampling_core.stepping import steps as kinds
from tests.arithmetic import numbers_in
from tests.helpers import KEYS, design_of


def from_the_screen(question):
    numbers = numbers_in(question.prompt)
    if question.kind == "threshold":
        return "Yes" if numbers[-1] < numbers[-2] else "No"
    row = np.array([cell.replace(",", "") for cell in question.facts[-1][1:]], dtype=float)
    if question.kind == "key":
        return question.choices[row.argmin()]
    at = numbers[-3] + (numbers[-1] - 1) * numbers[-2] if question.kind == "tooth" else numbers[-1]
    return question.choices[np.searchsorted(row.cumsum(), at, "right")]


def from_the_step(population, step, question):
    if isinstance(step, kinds.Choice):
        return str(step.hit + 1)
    if isinstance(step, kinds.Landing):
        return population.label(step.units[step.hit])
    if isinstance(step, kinds.Shift):
        return question.choices[step.way]
    if isinstance(step, kinds.Path):
        return str(step.counts[-1])
    return (
        question.answer if isinstance(step, kinds.Thresholds) else population.label(step.added[0])
    )


def assert_fair(design, seeds):
    asked = 0
    for seed in seeds:
        steps = design.draw(seed).steps
        found = calls(design.population, steps)
        asked += bool(found)
        assert len(found) <= MOST_CALLS
        for question in found:
            step = steps[question.step]
            population = step.stage.population if step.stage else design.population
            assert (
                from_the_screen(question)
                == question.answer
                == from_the_step(population, step, question)
            )
    assert asked > 0.7 * len(seeds)


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_every_procedure_has_something_to_call(procedure):
    assert_fair(design_of(procedure), range(12))


def test_strata_and_stages():
    units, groups = sc.Population(np.arange(5, 17)), np.repeat(list("abcd"), 3)
    assert_fair(sc.design("brewer", units, 4, strata=np.repeat([0, 1], 6)), range(5))
    assert_fair(sc.two_stage(units, groups, "systematic", 2, "srs", 2), range(5))


@pytest.mark.parametrize("key", ["poisson", "collocated"])
def test_the_units_called_taken_are_the_sample(key):
    design = sc.design(key, sc.example("book-9"), 3)
    for seed in range(10):
        sample = design.draw(seed)
        taken = [
            numbers_in(one.prompt)[0] - 1
            for one in calls(design.population, sample.steps)
            if one.answer == "Yes"
        ]
        assert taken == sorted(sample.units)
