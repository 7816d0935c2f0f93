import math

import numpy as np
import pytest
from scipy import stats

import sampling_core as sc

TOWNS = sc.example("mu284")


def cv_of(key, n, population=TOWNS, **options):
    joint = sc.design(key, population, n, **options).joint_inclusion("exact").values
    pi, y = np.diagonal(joint), population.y
    return math.sqrt(max((y / pi) @ (joint - np.outer(pi, pi)) @ (y / pi), 0)) / y.sum()


@pytest.mark.parametrize(
    ("key", "cv", "options", "first"),
    [
        ("rao-sampford", 0.02, {}, 1),
        ("srs", 0.2, {}, 1),
        ("rao-sampford", 0.015, {"strata": "REG"}, 16),
    ],
)
def test_it_is_the_least_n_by_the_table_of_pairs(key, cv, options, first):
    n = sc.sample_size(key, TOWNS, cv=cv, **options)
    assert n == next(k for k in range(first, 285) if cv_of(key, k, **options) <= cv)
    assert (n.cv, n.method) == (pytest.approx(cv_of(key, n, **options)), "exact")
    assert n.curve[n] == n.cv
    assert min(n.curve) < n < max(n.curve)


@pytest.mark.parametrize("cv", [0.02, 0.01])
def test_a_combs_size_does_not_rest_on_luck(cv):
    n = sc.sample_size("systematic", TOWNS, cv)
    lucky = next(k for k in range(2, 285) if cv_of("systematic", k) <= cv)
    assert max(cv_of("systematic", k) for k in range(lucky, lucky + 6)) > 1.2 * cv
    assert max(cv_of("systematic", k) for k in range(n, n + 6)) < 1.05 * cv
    assert cv_of("systematic", n) <= n.cv <= cv


def test_a_margin_is_the_t_interval():
    def margin(k):
        return (
            stats.t.ppf(0.975, k - 1) * (1 / k - 1 / 284) ** 0.5 * seats.std(ddof=1) / seats.mean()
        )

    seats = TOWNS.columns.S82
    n = sc.sample_size("srs", TOWNS, margin=0.05, y="S82")
    assert n == next(k for k in range(2, 285) if margin(k) <= 0.05)
    assert n.margin == pytest.approx(margin(n))


@pytest.mark.parametrize("share", [0.05, 0.3, 0.5])
def test_a_proportions_margin_is_in_points(share):
    def margin(k):
        return stats.t.ppf(0.975, k - 1) * (share * (1 - share) / k * (2_000 - k) / 1_999) ** 0.5

    answers = np.where(np.arange(2_000) % 20 < 20 * share, "Yes", "no ")
    frame = sc.Population(np.arange(1, 2_001), columns={"Owner": answers})
    expected = next(k for k in range(2, 2_001) if margin(k) <= 0.04)
    for given in (share, "Owner"):
        assert sc.sample_size("srs", frame, margin=0.04, proportion=given) == expected
    assert sc.sample_size("rao-sampford", frame, margin=0.04, proportion=share) > 1.5 * expected


def test_a_plan_leaves_two_draws_beside_a_take_all_unit():
    states = sc.example("us-states").using(size="area")
    for cv in (0.9, 0.5, 0.3, 0.2):
        n = sc.sample_size("rao-sampford", states, cv, strata="region")
        design = sc.design("rao-sampford", states, n, strata="region")
        assert np.isfinite(design.estimate(design.draw(1)).interval()).all()


def test_a_response_rate_inflates_it_and_every_variable_must_reach_it():
    n = sc.sample_size("rao-sampford", TOWNS, 0.02, response_rate=0.6)
    assert (n, n.answers, n.method) == (50, 30, "approximate")
    assert "assumed to answer" in n.warnings[-1]
    assert sc.sample_size(11, TOWNS, 0.05, y=["RMT85", "S82"]) == sc.sample_size(
        11, TOWNS, 0.05, y="S82"
    )


@pytest.mark.parametrize(("seed", "cv"), [(0, 0.01), (4, 0.005), (7, 0.01)])
def test_with_missing_answers_a_goal_that_only_less_than_a_census_reaches_is_found(seed, cv):
    rng = np.random.default_rng(seed)
    size = rng.lognormal(0, 1.5, 40)
    frame = sc.Population(size, size * rng.lognormal(0, 0.3, 40))

    def promised(n):
        advice = sc.advise(frame, n, response_rate=0.7, strategies=["rao-sampford"])
        return advice.candidates["rao-sampford"].forecast.cvs[0].value

    assert promised(sc.sample_size("rao-sampford", frame, cv, response_rate=0.7)) <= cv


def test_a_goal_that_no_design_reaches_is_blamed_on_the_response_rate():
    with pytest.raises(sc.NotApplicable, match=r"no design .* all 50 units .* about 25 answers"):
        sc.advise(sc.example("us-states"), cv=0.002, response_rate=0.5)


@pytest.mark.parametrize(
    ("key", "arguments", "cause"),
    [
        ("srs", {"cv": 2}, "such as 0.02"),
        ("srs", {"response_rate": 80}, "such as 0.8"),
        ("srs", {"response_rate": 0.5}, "only about 142"),
        ("srs", {"y": []}, "needs a study variable"),
        ("srs", {"y": [1, -1] * 142}, "is zero"),
        ("srs", {"colour": 1}, "no option"),
        ("hanurav", {}, "never reaches .* at n = 2"),
    ],
)
def test_refusals(key, arguments, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.sample_size(key, TOWNS, **{"cv": 0.02} | arguments)
