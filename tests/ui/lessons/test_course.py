import re
from unittest.mock import ANY

import pytest

import sampling_core as sc
from sampling_core.planning.advice.contest import judge
from sampling_core.planning.strategies import BASELINE
from sampling_ui.lessons.course import LESSONS
from sampling_ui.lessons.glossary import TERMS
from sampling_ui.lessons.state import ClosingCase
from tests.helpers import srs_variance
from tests.ui.driving import click, open_page, sound, state, words


@pytest.mark.slow
@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_from_start_to_finish(number):
    app = open_page("lessons", lesson=number)
    for place, part in enumerate(LESSONS[number].parts()):
        assert set(part.terms) <= TERMS.keys()
        if place:
            click(app, "Next part")
        assert part.explanation not in words(app)
        sound(app.radio[0].set_value(part.answer).run())
        if any(button.label == "Reset" for button in app.button):
            assert "200 samples" in words(click(app, "+100"))
        assert f"You predicted it.\n\n{part.explanation}" in words(click(app, "Explain"))
    assert app.markdown[-1].value.endswith(LESSONS[number].moral)


@pytest.mark.slow
def test_the_computed_answers_are_the_ones_that_the_explanations_argue_for():
    answers = [
        [part.options[part.answer] for part in lesson.parts()] for lesson in LESSONS.values()
    ]
    assert answers == [
        ["About 20 times", "Too high", "It is worse"],
        ["Less often", "Above 40%", "It is in every sample, and the others' chances rise"],
        ["9", "Zero", "No: the order matters"],
        ["0.6", "0.5", "No: the same πk allow many designs"],
        ["It is smaller", "Too little", "No, that is only an approximation"],
        ["Less often", "About 1,500", "No, never"],
        ["About 5", "About 95%", "Less"],
        ["About 1", "Only after q-sampling", "Rao-Sampford"],
        ["About 0.4", "About 34", "About 1"],
        ["About 2.5", "60 districts × 2 schools", "The same"],
        [ANY, "About 25", "About 0.002"],
        ["About 0.1", "The same", "Too long"],
    ]
    assert re.search("strata by size with (the )?(regression|weighted)", answers[10][0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "choices", "said"),
    [
        ("revenue", {}, "Equal chances draw too few"),
        ("revenue", {"procedure": "rao-sampford"}, "Yours"),
        ("revenue", {"procedure": "systematic"}, "fails the brief"),
        ("seats", {"procedure": "systematic"}, "bets that S82 is proportional"),
        (
            "both",
            {"procedure": "poisson", "strata": "REG", "estimator": "regression"},
            "fails the brief",
        ),
        ("both", {"strata": "8", "rule": "neyman", "estimator": "weighted-ratio"}, "Yours"),
    ],
)
def test_the_case_says_what_a_design_costs_and_why(case, choices, said):
    app = open_page("lessons", lesson=13)
    for name, value in {"case": case, **choices}.items():
        state(app)[getattr(ClosingCase, name)] = value
    assert "Yours" not in words(sound(app.run()))
    assert said in words(click(app, "Hand in this design"))
    assert "Done: 13" in words(app)


def test_the_sample_size_that_matches_the_advice_does():
    towns = sc.example("mu284").using(y="S82")
    advice = sc.advise(towns, 30, needs=["unbiased-variance"])
    n, goal = (
        judge(advice, BASELINE, []).n_to_match,
        advice.design_effect * srs_variance(towns.y, 30),
    )
    assert srs_variance(towns.y, n) <= goal < srs_variance(towns.y, n - 1)
