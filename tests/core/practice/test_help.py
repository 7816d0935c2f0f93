"""A usual mistake is named, any other gets a hint, and a solution accounts for each of its numbers."""

import re

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.practice.questions import on_procedure, questions
from sampling_core.practice.topics import TOPICS, exercise
from tests.arithmetic import assert_arithmetic_holds, numbers_in
from tests.core.practice.reading import is_among, printed
from tests.helpers import KEYS, design_of

SIZE = np.array([2, 4, 4, 9, 9, 12, 15, 20, 25])
P = SIZE / 100


def asked_of(key, seed=1):
    design = design_of(find(key))
    return {one.kind: one for one in questions(design, design.draw(seed), seed)}


def help_for(question, value):
    assert question.check(f"{value:.4g}") is False
    return question.help_with(f"{value:.4g}")


def row(table, name):
    return np.array(
        [numbers_in(cell)[0] for cells in table if cells[0] == name for cell in cells[1:]]
    )


def test_forgetting_to_rescale():
    # With seed 1 both ask about the largest unit. Brewer's first draw took the size 20.
    assert "forgetting to rescale" in help_for(asked_of("yates-grundy")["probability"], 0.25)
    share = 25 / 80
    weight = share * (1 - share) / (1 - 2 * share)
    assert "forgetting to rescale" in help_for(asked_of("brewer")["probability"], weight)
    assert "forgetting to rescale" in help_for(asked_of("srs")["probability"], 1 / 9)
    ratio = exercise("ratio", 1)
    assert "forgetting to rescale" in help_for(
        ratio.questions[1], 5 * row(ratio.setting, "Harvest y").sum()
    )


def test_using_p_for_pi_and_dropping_a_weight():
    question = asked_of("brewer")["estimate"]
    y, pi = row(question.facts, "y"), row(question.facts, "πk")
    assert "using P for π" in help_for(question, (y / (pi / 3)).sum())
    assert "dropping the weights" in help_for(question, y.sum())
    assert "dropping a weight: the y of the 2nd" in help_for(
        question, y[0] / pi[0] + y[1] + y[2] / pi[2]
    )
    key = asked_of("pareto")["key"]
    number, share = numbers_in(key.prompt)[1], P[key.units[0]]
    assert "using P for π" in help_for(key, number / (1 - number) * (1 - share) / share)


def test_using_the_product_for_the_joint_probability():
    question = asked_of("brewer")["pair"]
    assert "using πkπl for πkl" in help_for(question, np.prod(3 * P[list(question.units)]))
    assert "using πkπl for πkl" in help_for(exercise("standard-error", 1).questions[2], 0)


def test_any_other_wrong_answer_gets_the_hint():
    question = asked_of("brewer")["probability"]
    assert help_for(question, 0.987) == question.hint


def unexplained(found, question):
    """The numbers that a formula takes from nowhere."""
    words = " ".join([found.lead, *found.outline, question.prompt, question.solution])
    words += " ".join(cells[0] for cells in question.working)
    known = printed(words, found.setting, question.facts, question.working)
    formula = re.sub(r"_\{[^{}]*\}", "", question.formula.replace("{,}", ""))
    known += [
        float(one) for one in re.findall(r"(?:= |up to \} )-?([\d.]+)(?=,| =| \\in|$)", formula)
    ]
    return [
        number
        for number in numbers_in(formula)
        if number not in range(13) and not np.isclose(known, number, rtol=6e-4, atol=0).any()
    ]


def assert_helpful(found):
    for question in found.questions:
        assert unexplained(found, question) == [], question
        assert_arithmetic_holds(question.formula)
        if not isinstance(question.answer, str) and len(question.answer) == 1:
            assert re.search(r"frac|times|[-+^]|selected|= [01]$", question.formula), question
            helps = [question.hint, *(one.words for one in question.mistakes)]
            assert not is_among(question.answer[0], numbers_in(" ".join(helps)))


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_a_solution_shows_where_its_numbers_come_from(procedure):
    design = design_of(procedure)
    for seed in range(15):
        assert_helpful(on_procedure(design, design.draw(seed), seed))


@pytest.mark.slow
@pytest.mark.parametrize("topic", TOPICS)
def test_so_does_one_on_a_topic(topic):
    for seed in range(15):
        assert_helpful(exercise(topic, seed))


def test_a_draw_by_size_is_not_given_the_table_of_a_later_draw():
    asked = (asked_of("rao-sampford", seed)["probability"] for seed in range(12))
    first_draws = [one for one in asked if "2nd" not in one.prompt]
    assert first_draws
    assert not any(one.facts or "λ" in one.prompt for one in first_draws)
