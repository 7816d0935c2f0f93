"""One recommendation, at the figure that it was ranked on, and no sentence that its figures deny."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.progress import watched_by
from tests.core.planning.test_sample_size import cv_of

TOWNS, STATES = sc.example("mu284"), sc.example("us-states")


@pytest.mark.slow
@pytest.mark.parametrize("n", [12, 25, 27, 40, 41, 60, 80])
@pytest.mark.parametrize("y", ["RMT85", "REV84"])
def test_a_warning_is_accepted_only_for_a_quarter_less_variance(y, n):
    advice = sc.advise(TOWNS, n, y=y)
    best, *rivals = advice.candidates.values()
    assert advice.design_effect == best.effect.value
    assert best.loss == pytest.approx(best.effect.at_most)
    assert [one.loss for one in rivals] == sorted(one.loss for one in rivals)

    def is_warned(one):
        return bool(one.strategy.on(TOWNS.using(y=y), n).warnings())

    told = " ".join(advice.reasons)
    assert "To mend that" not in told
    assert told.count("advised all the same") == is_warned(best)
    if is_warned(best):
        assert all(best.loss <= 0.75 * one.loss or is_warned(one) for one in rivals)
    else:
        assert all(one.loss > 0.85 * best.loss or is_warned(one) for one in rivals)
    least = min(one.figure.value for one in rivals)
    assert (
        least > 0.95 * best.figure.value if "None is clearly" in told else least < best.figure.value
    )


@pytest.mark.parametrize("n", [40, 41])
def test_a_lucky_order_of_the_list_neither_wins_nor_sets_the_figure(n):
    advice = sc.advise(TOWNS, n)
    assert not advice.design.procedure.follows_list
    comb = advice.candidates["systematic"].forecast.cvs[0]
    assert comb.value > 1.05 * cv_of("systematic", n)
    assert comb.method == "approximate"


def test_an_advised_size_does_not_rest_on_luck():
    advice = sc.advise(TOWNS, cv=0.02)
    assert (advice.strategy, advice.design.n) == ("rao-sampford", 30)
    assert advice.sample_size(0.02) == sc.sample_size("rao-sampford", TOWNS, 0.02) == 30
    assert max(cv_of("rao-sampford", n) for n in range(30, 36)) <= 0.02
    assert advice.promise.at_random == sc.sample_size("srs", TOWNS, 0.02)


def test_what_simple_random_sampling_would_need_gives_the_same_margin():
    advice = sc.advise(TOWNS, 40, y="S82")
    assert advice.promise.at_random == sc.sample_size("srs", TOWNS, margin=advice.margin, y="S82")


@pytest.mark.parametrize(
    ("asked", "procedure"),
    [({}, "pareto"), ({"y": "S82"}, "srs"), ({"y": [], "proportion": 0.3}, "srs")],
)
def test_a_repeated_survey_keeps_its_sample_through_births_and_deaths(asked, procedure):
    advice, rng = sc.advise(TOWNS, 40, needs=["repeated"], **asked), np.random.default_rng(1)
    assert advice.design.procedure.key == procedure
    assert "join or leave" in advice.ruled_out["systematic"]
    assert "no permanent random numbers" in advice.caveats[0]
    numbers, years = rng.random(284), []
    for alive in (np.arange(284) % 20 != 3, np.arange(284) % 20 != 7):
        frame = TOWNS.using(where={"LABEL": (np.flatnonzero(alive) + 1).tolist()})
        design = advice.tried[advice.strategy].on(frame, 40).design
        years.append(set(np.flatnonzero(alive)[design.draw(uniforms=numbers[alive]).units]))
    assert len(years[0] & years[1]) >= 34


def test_simple_random_sampling_by_numbers_takes_the_smallest_in_each_stratum():
    numbers, regions = np.random.default_rng(2).random(284), np.asarray(TOWNS.table["REG"])
    design = sc.design("srs", TOWNS, 24, strata="REG", allocation="equal", by_numbers=True)
    own = (np.flatnonzero(regions == region) for region in range(1, 9))
    smallest = {k for units in own for k in units[np.argsort(numbers[units])[:3]]}
    assert set(design.draw(uniforms=numbers).units) == smallest


@pytest.mark.parametrize("their_y", [0, 1])
@pytest.mark.parametrize("goal", [{"n": 40}, {"cv": 0.03}])
def test_nothing_is_advised_that_cannot_reach_a_unit(goal, their_y):
    zero = (np.arange(284) % 9 == 0) & (TOWNS.size < 20)
    frame = sc.Population(TOWNS.size * ~zero, np.where(zero, their_y * TOWNS.y, TOWNS.y))
    advice = sc.advise(frame, **goal)
    assert advice.design.inclusion().values.min() > 0
    assert "can never draw" in advice.ruled_out["rao-sampford"]
    assert f"The size is zero for {zero.sum()} units" in " ".join(advice.why)


def test_the_reasons_say_how_many_standard_errors_the_margin_is():
    advice = sc.advise(TOWNS, 20, y="S82", strategies=[])
    (told,) = (words for words in advice.reasons if "standard errors (Student" in words)
    assert "is 2.09 standard errors" in told  # t with 19 degrees of freedom, from the tables
    assert "if everyone answers" in told


def test_a_tie_is_told_with_a_reason_that_holds():
    advice = sc.advise(TOWNS, 40, strategies=["pareto", "rao-sampford"])
    assert advice.strategy == "rao-sampford"
    assert "We prefer this one to Pareto, because it gives each unit exactly" in " ".join(
        advice.why
    )
    for key, is_exact in (("rao-sampford", True), ("pareto", False)):
        design = sc.design(key, TOWNS, 40)
        assert np.allclose(design.inclusion().values, design.target, atol=1e-9) == is_exact


def test_nor_anything_that_leaves_no_interval():
    design = sc.design("rao-sampford", STATES, 8, strata="region")
    assert (
        "goes to California, so large as to be taken for certain"
        in design.estimate(design.draw(1)).warnings[-1]
    )
    advice = sc.advise(STATES, 8, strata=["region"])
    assert (
        "only one draw to chance in stratum West"
        in advice.ruled_out["rao-sampford in strata by region"]
    )
    for seed in range(20):
        found = advice.design.estimate(advice.design.draw(seed), advice.estimator)
        assert np.isfinite(found.interval()).all()


def test_answers_from_the_field_are_not_told_to_use_another_design():
    design = sc.design("systematic", TOWNS, 40)
    sample = design.draw(1)
    (warning,) = design.estimate(sample, y=TOWNS.y[sample.units]).warnings
    assert warning.endswith("cannot measure its own error.")


@pytest.mark.parametrize("goal", [{"n": 40}, {"margin": 0.05}])
@pytest.mark.parametrize("pulses", [0, 12])
def test_a_time_limit_gives_the_best_so_far(goal, pulses):
    seen, calls = [], iter(range(pulses))

    def watcher(task, done):
        if task.startswith("Weighing") and next(calls, None) is None:
            raise OutOfTime("stopped")

    with watched_by(watcher):
        advice = sc.advise(TOWNS, **goal, report=lambda found: seen.append(found[-1].strategy.key))
    assert advice.strategy in (seen or ["srs"])
    assert (advice.strategy == "srs") == (not pulses)
    assert advice.caveats[0].startswith("The time ran out")
    assert advice.margin <= goal.get("margin", 1)


@pytest.mark.parametrize(
    ("size", "y", "n"), [(np.arange(1, 61) / 7, np.full(60, 0.1), 30), ([5], [], 1)]
)
def test_missing_answers_in_a_trivial_case_get_simple_random_sampling(size, y, n):
    advice = sc.advise(sc.Population(size), n, y, response_rate=0.5)
    assert advice.strategy == "srs"
    assert not {"inf", "nan"} & set(" ".join(advice.reasons).split())
