import re
from unittest.mock import ANY

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.planning.advice.contest import judge
from sampling_core.planning.advice.line_up import contest
from sampling_core.planning.strategies import BASELINE
from sampling_ui.lessons import case as closing
from sampling_ui.lessons.course import CASE, LESSONS, ORDER, heading, parts_of
from sampling_ui.lessons.exercise import numbers_for
from sampling_ui.lessons.state import ClosingCase
from sampling_ui.visit import address
from tests.helpers import srs_variance
from tests.ui.driving import click, link, open_page, sound, state, words
from tests.ui.lessons.reading import on_screen

# By the numbers that links use.
ANSWERS = {
    1: ["About 20 times", "Too high", "They are worse"],
    2: ["Less often", "Above 0.4", "It is in every sample, and the others' chances rise"],
    3: ["9", "Zero", "No: the order matters"],
    4: ["0.6", "0.5", "No: the same πk allow many designs"],
    5: ["It is smaller", "Too little", "No, that is only an approximation"],
    6: ["Less often", "About 1,500", "No, never"],
    7: ["About 5", "About 95%", "Less"],
    8: ["About 0.7", "Only after q-sampling", "The Rao-Sampford procedure"],
    9: ["About 0.4", "About 34", "About 1", "680 tonnes", "Large"],
    10: ["About 2.5", "60 districts × 2 schools", "The same"],
    11: [ANY, "About 25", "About 0.002"],
    12: ["About 0.1", "The same", "Too long"],
    14: ["147 tonnes", "B and E", "About 4", "Roughly the same"],
    15: ["It is too low", "Worse", "About 0.05"],
    16: ["4 times", "About 1.2 times", "About 270", "About 20"],
    17: ["Too low", "About right", "Too high"],
}


@pytest.mark.slow
def test_the_computed_answers_are_the_ones_that_the_explanations_argue_for():
    answers = {k: [part.options[part.answer] for part in parts_of(k)] for k in LESSONS}
    assert answers == ANSWERS
    assert re.search("strata by size, with the regression", answers[11][0])
    assert sorted(ORDER) == list(range(1, address.LESSONS + 1))


def explained(lesson, place):
    app = open_page("lessons", lesson=lesson, part=place)
    sound(app.radio[0].set_value(0).run())
    return click(app, "Explain")


@pytest.mark.slow
@pytest.mark.parametrize(("lesson", "place"), [(7, 3), (8, 3), (10, 3), (15, 1), (17, 1)])
def test_the_figure_that_an_explanation_leads_with_is_in_its_view(lesson, place):
    explanation = parts_of(lesson)[place - 1].explanation
    figure = re.findall(r"\d+ of (?:the )?\d+|\d[\d.]*\d%?", explanation)[-1 if lesson == 17 else 0]
    view = on_screen(explained(lesson, place)).replace(explanation.replace("*", ""), "")
    assert figure.replace("the ", "") in view


@pytest.mark.slow
@pytest.mark.parametrize(("lesson", "place"), [(8, 1), (9, 1), (9, 3), (10, 1), (15, 2)])
def test_a_stated_design_effect_is_borne_out_by_the_simulation_above_it(lesson, place):
    said = on_screen(explained(lesson, place))
    assert "10,000 samples" in said
    errors = [float(one.replace(",", "")) for one in re.findall(r"so far: ([\d,.]+)\)", said)]
    stated = float(re.search(r"([\d.]+) \(exact\)", said)[1])
    plain, own = errors
    if lesson == 8:  # both charts are of q-sampling
        plain, own = srs_variance(sc.example("mu284").y, 40) ** 0.5, errors[0]
    assert (own / plain) ** 2 == pytest.approx(stated, rel=0.1)


def test_a_sum_in_an_explanation_is_kept_on_one_line():
    said = explained(5, 1).success[0].value
    assert "1/0.53 − 1 = 0.89".replace(" ", "\u00a0") in said


def test_the_strata_of_the_lesson_are_as_equal_as_it_says():
    assert "4 strata of 71 towns each" in parts_of(9)[0].setup
    towns = sc.example("mu284").using(y="S82")
    quarters = np.split(towns.y[np.argsort(towns.size, kind="stable")], 4)
    effect = sum(srs_variance(y, 10) for y in quarters) / srs_variance(towns.y, 40)
    assert f"{effect:.2g} (exact)" in parts_of(9)[0].explanation


def test_the_strata_cut_before_y_is_known_are_as_even_in_size_as_it_says():
    said = re.search(r"same total size, so they hold (.*?) towns", parts_of(11)[0].explanation)
    counts = [int(one) for one in re.findall(r"\d+", said[1])]
    sizes = np.sort(sc.example("mu284").size)
    assert sum(counts) == len(sizes)
    totals = [own.sum() for own in np.split(sizes, np.cumsum(counts)[:-1])]
    assert totals == pytest.approx([np.mean(totals)] * len(counts), rel=0.2)


def test_the_small_case_of_q_sampling_is_as_it_says():
    said = parts_of(8)[1].explanation
    chances, factors = (
        [int(top) / int(bottom) for top, bottom in re.findall(r"(\d+)/(\d+)", found)]
        for found in re.search(r"the chances (.*?)\. .*? y by (.*?)\. ", said).groups()
    )
    design = sc.design("q-sampling", sc.Population([1, 2, 3], [0.5, 0.5, 0.5]), 2)
    space = design.sample_space()
    assert chances == pytest.approx([space[sample] for sample in sorted(space)])
    assert factors == pytest.approx([design.estimate(sample).total for sample in sorted(space)])


def test_the_sample_size_by_size_follows_from_the_figures_on_screen():
    part = parts_of(16)[3]
    first = float(re.search(r"n₀ = ([\d,]+\d)", part.setup)[1].replace(",", ""))
    y = sc.example("mu284").y
    assert first == round((1.96 * y.std(ddof=1) / (0.05 * y.mean())) ** 2)
    first *= float(re.search(r"design effect of ([\d.]+\d)", part.setup)[1])
    assert f"guess of {np.ceil(first / (1 + first / len(y))) + 3:.0f}** towns" in part.explanation


def test_the_contest_names_the_estimator_that_makes_poisson_sampling_good():
    names = contest(sc.example("mu284"), 40)
    assert {"Poisson with ratio", "q-sampling with ratio", "Rao-Sampford"} <= names.keys()


def test_the_map_shows_what_is_done_and_what_is_next():
    app = open_page("lessons")
    assert "lesson" not in link(app)
    assert "0 of 17 done" in on_screen(app)
    state(app).lessons_done |= {1, 2, 3, 4, 9}
    said = on_screen(sound(app.run()))
    assert "5 of 17 done" in said
    assert "✓ 12. Sampling from every group" in said
    assert link(click(app, f"Go on with lesson {heading(14)}"))["lesson"] == "14"
    assert "lesson" not in link(click(app, "All lessons"))


def test_a_lesson_is_not_done_by_copying_the_working():
    app = open_page("lessons", lesson=4, part=4)
    first, second = numbers_for(4, LESSONS[4].exercise, 1).questions
    app.text_input[0].set_value("123")
    assert first.hint in words(click(app, "Check"))
    assert app.text_input[0].value == "123"
    assert "The answer is" not in words(app)
    assert f"The answer is {first.written_answer}" in words(click(app, "Show the working"))
    click(app, "Next question").text_input[0].set_value(second.written_answer)
    assert "try it on new numbers" in words(click(app, "Check"))
    assert not state(app).lessons_done
    click(app, "New numbers")
    for place, question in enumerate(numbers_for(4, LESSONS[4].exercise, 2).questions):
        if place:
            click(app, "Next question")
        app.text_input[0].set_value(question.written_answer)
        click(app, "Check")
    assert state(app).lessons_done == {4}


def handed_in(case, **choices):
    app = open_page("lessons", lesson=CASE)
    for name, value in {"case": case, **choices}.items():
        state(app)[getattr(ClosingCase, name)] = value
    assert "Yours" not in words(sound(app.run()))
    click(app, "Hand in this design")
    assert state(app).lessons_done == {CASE}
    return app


@pytest.mark.slow
@pytest.mark.parametrize("case", closing.CASES)
def test_the_advised_design_can_be_chosen(case):
    advice = closing.advice_for(case)
    advised = advice.tried[advice.strategy]
    choices = closing.Choices.of(advised)
    app = handed_in(case, **choices._asdict())
    # A value that is not on offer would have been put back to the first option.
    assert [one.value for one in app.main.selectbox] == list(choices)
    assert choices.strategy(advised).spec == advised.spec
    assert "Yours is the advised design" in app.success[0].value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "choices", "said"),
    [
        ("revenue", {}, "With your chances"),
        ("revenue", {"procedure": "rao-sampford"}, "Yours has 1.3 times the variance"),
        ("revenue", {"procedure": "systematic"}, "fails the brief"),
        ("seats", {"procedure": "systematic"}, "do not suit the variable “Council seats”"),
        (
            "both",
            {"procedure": "poisson", "strata": "Region", "estimator": "regression"},
            "fails the brief",
        ),
        ("both", {"procedure": "rao-sampford"}, "the chart shows, is for “Conservative seats”"),
        ("both", {"strata": "8", "rule": "neyman", "estimator": "weighted-ratio"}, "Yours"),
    ],
)
def test_the_case_says_what_a_design_costs(case, choices, said):
    assert said in words(handed_in(case, **choices))


@pytest.mark.slow
def test_the_case_gives_the_number_of_towns_in_every_stratum():
    app = open_page("lessons", lesson=CASE)
    state(app)[ClosingCase.case], state(app)[ClosingCase.strata] = "both", "12"
    said = re.search(r"the strata hold (.*?) towns", words(sound(app.run())))
    counts = [int(one) for one in re.findall(r"\d+", said[1])]
    assert (len(counts), sum(counts)) == (12, 284)


def test_each_change_of_one_choice_is_worked_out():
    own = closing.Choices("srs", "horvitz-thompson", "", "proportional")
    chances, strata = closing.one_change_each(closing.advice_for("revenue"), own)
    towns = sc.example("mu284")
    joint = sc.design("rao-sampford", towns, 40).joint_inclusion().values
    pi = np.diagonal(joint)
    variance = (towns.y / pi) @ (joint - np.outer(pi, pi)) @ (towns.y / pi)
    assert (chances.name, strata.name) == ("With your chances", "With no strata")
    assert strata.effect.value == pytest.approx(variance / srs_variance(towns.y, 40))


@pytest.mark.parametrize(
    ("case", "own", "blamed"),
    [
        ("seats", ("srs", "regression", "6", "neyman"), ["estimator", "allocation"]),
        ("revenue", ("rao-sampford", "regression", "Region", "proportional"), []),
    ],
)
def test_a_choice_is_blamed_only_if_it_makes_the_advised_design_worse(case, own, blamed):
    advice = closing.advice_for(case)
    costs = list(closing.one_change_each(advice, closing.Choices(*own)))
    assert [one.name.split()[-1] for one in costs if one.reason] == blamed
    assert [one.effect.value > advice.design_effect for one in costs] == [bool(blamed)] * 2


def test_the_sample_size_that_matches_the_advice_does():
    towns = sc.example("mu284").using(y="S82")
    advice = sc.advise(towns, 30, needs=["unbiased-variance"])
    n, goal = (
        judge(advice, BASELINE, []).n_to_match,
        advice.design_effect * srs_variance(towns.y, 30),
    )
    assert srs_variance(towns.y, n) <= goal < srs_variance(towns.y, n - 1)
