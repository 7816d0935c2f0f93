import math

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.planning.advice.needs import NEEDS
from sampling_core.planning.forecast import Forecaster
from sampling_core.planning.sample_size import PrecisionCurve
from sampling_core.planning.strategies import SHORTLIST, Strategy, worth_of_size
from sampling_core.planning.study_variables import variables_of
from tests.helpers import first_size, srs_variance

TOWNS, made = sc.example("mu284"), sc.generate_population
SCHOOLS = sc.example("california-schools")
FRAMES = {
    "mu284": (TOWNS, 40),
    "mu284, small n": (TOWNS, 6),
    "tiny": (first_size(TOWNS, 0.001), 40),
    "zero": (first_size(TOWNS, 0), 40),
    "intercept": (made(150, intercept=1), 20),
    "skewed": (made(200, skew=1.9, gamma=1.1, seed=3), 20),
    "skewed, intercept": (made(200, skew=1.9, intercept=0.1, seed=4), 12),
    "nine": (sc.example("book-9"), 3),
}


def independent_squared_error(advice):
    """From the table of πkl for a sum; for a ratio, from so many samples that each unit is in thousands."""
    design, y = advice.design, advice.design.population.y
    size = design.population.size
    if advice.estimator in ("horvitz-thompson", "nominal"):
        joint = design.joint_inclusion("exact").values
        pi = np.diagonal(joint)
        divisors = design.target if advice.estimator == "nominal" else pi
        t = np.divide(y, divisors, out=np.zeros(len(y)), where=divisors > 0)
        return t @ (joint - np.outer(pi, pi)) @ t + (pi @ t - y.sum()) ** 2
    if advice.estimator == "ratio":
        table = design.draw_many(200_000, 1).table
        return np.mean((size.sum() * y[table].sum(axis=1) / size[table].sum(axis=1) - y.sum()) ** 2)
    if advice.estimator in ("weighted-ratio", "regression"):
        return (
            sc.simulate(design, 100_000, 7, [f"{advice.estimator}/hajek"]).summary().rmse.iloc[0]
            ** 2
        )
    if advice.estimator == "rao-hartley-cochran":
        seen, n = size > 0, design.n
        N, P = seen.sum(), size[seen] / size.sum()
        K = sum(len(group) ** 2 for group in np.array_split(np.arange(N), n))
        spread = P @ (y[seen] / P - y[seen].sum()) ** 2
        return (K - N) / (N * (N - 1)) * spread + y[~seen].sum() ** 2
    raise AssertionError(advice.estimator)


@pytest.mark.slow
@pytest.mark.parametrize("frame", FRAMES)
def test_the_advised_variance_is_right_and_never_worse_than_simple_random_sampling(frame):
    population, n = FRAMES[frame]
    truths = {}  # several needs lead to the same design
    for needs in ([], *([need] for need in NEEDS), ["unbiased-variance", "by-hand"], NEEDS):
        advice = sc.advise(population, n, needs=needs)
        if (key := (advice.design.spec, advice.estimator)) not in truths:
            truths[key] = independent_squared_error(advice)
        truth = truths[key] / srs_variance(population.y, n)
        luck = advice.promise.forecast.luck[0]
        assert advice.design_effect == pytest.approx(truth * luck, rel=0.05), (
            needs,
            advice.strategy,
        )
        assert (luck > 1) == ("so plan on" in " ".join(advice.reasons)) or luck < 1.1
        assert advice.design_effect <= 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("population", "n", "expected"),
    [
        (first_size(TOWNS, 0.001), 40, {"brewer": 24.7, "srs:ratio": 0.09}),
        (first_size(TOWNS, 0.01), 40, {"brewer": 2.5, "q-sampling": 0.095}),
        (first_size(SCHOOLS, 1), 100, {"systematic": 0.82}),
        (sc.example("bueno-study-12"), 100, {"brewer": 429}),
    ],
)
def test_a_tiny_unit_is_seen_named_and_mended(population, n, expected):
    advice = sc.advise(population, n, strategies=SHORTLIST)
    for key, effect in expected.items():
        assert advice.design_effects[key].value == pytest.approx(effect, rel=0.02)
    assert advice.estimator == "ratio"
    remedy = advice.remedies[-1]
    assert population.size[remedy.units].max() < 1.01
    assert remedy.sentence in advice.reasons
    floored = sc.Population(np.maximum(population.size, remedy.floor), population.y)
    mended = sc.advise(floored, n).design_effects["rao-sampford"]
    assert mended.value == pytest.approx(remedy.design_effect.value)
    assert mended.value < advice.design_effect


def test_taking_the_giants_for_certain_gains_what_it_says():
    (remedy,) = sc.advise(TOWNS, 40, strategies=[]).remedies
    assert remedy.floor is None
    assert sorted(remedy.units + 1) == [16, 114, 137]
    rest = srs_variance(np.delete(TOWNS.y, remedy.units), 37)
    assert remedy.design_effect.value == pytest.approx(rest / srs_variance(TOWNS.y, 40))


@pytest.mark.parametrize(("population", "n"), [(TOWNS, 40), (SCHOOLS, 100)])
def test_the_comb_comes_with_its_caveats_at_any_size(population, n):
    advice = sc.advise(population, n, strategies=["systematic"])
    assert advice.design.procedure.key == "systematic"
    told = " ".join(advice.reasons)
    assert told.count("cannot measure its own error") == told.count("advised all the same") == 1
    assert "an accident of the order of the list" in told
    assert "Rao-Sampford" not in told


def test_the_advice_follows_the_needs():
    unbiased = sc.advise(TOWNS, 40, needs=["fixed-size", "unbiased-variance"])
    assert unbiased.design.procedure.key == "rao-sampford"
    assert "approximation" in unbiased.ruled_out["srs:regression"]
    by_hand = sc.advise(TOWNS, 40, needs=["unbiased-variance", "by-hand"], strategies=SHORTLIST)
    assert by_hand.strategy == "rao-hartley-cochran"
    assert "never meet" in by_hand.ruled_out["systematic"]
    assert sc.advise(TOWNS, 40, needs="fixed-size", strategies=["poisson"]).strategy == "srs"


@pytest.mark.parametrize(("column", "strata"), [("S82", 0.38), ("SS82", 0.61), ("CS82", 0.66)])
@pytest.mark.slow
def test_where_selection_by_size_hurts_it_points_to_strata(column, strata):
    advice = sc.advise(TOWNS, 40, y=column)
    assert "strata by size" in advice.strategy
    assert advice.design_effect < strata  # that of four equal strata
    truth = independent_squared_error(advice) / srs_variance(advice.design.population.y, 40)
    assert advice.design_effect == pytest.approx(truth, rel=0.02)


def test_several_variables_are_judged_by_the_one_that_fares_worst():
    names = ["RMT85", "S82"]
    advice = sc.advise(TOWNS, 40, y=names, needs=["unbiased-variance", "repeated"])
    joint = advice.design.joint_inclusion().values
    pi, ys = np.diagonal(joint), TOWNS.columns[names].to_numpy().T
    effects = [(y / pi) @ (joint - np.outer(pi, pi)) @ (y / pi) / srs_variance(y, 40) for y in ys]
    assert advice.design_effect == pytest.approx(max(effects * advice.promise.forecast.luck))
    assert advice.design_effect < 0.3
    assert (
        sc.advise(TOWNS, 40, y=list(ys), needs=["unbiased-variance", "repeated"]).design_effect
        == advice.design_effect
    )


@pytest.mark.slow
def test_a_column_that_explains_y_becomes_the_strata():
    rng = np.random.default_rng(1)
    kind = rng.integers(4, size=400)
    frame = sc.Population(
        rng.lognormal(size=400), 10 * kind + rng.normal(size=400), columns={"Kind": kind}
    )
    advice = sc.advise(frame, 40)
    assert (advice.strategy, advice.design_effect) == (
        "srs in strata by Kind",
        pytest.approx(0.008, rel=0.2),
    )
    assert sc.advise(frame, 40, strata=[]).strategy == "srs"


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_a_proxy_that_is_all_accident_gets_simple_random_sampling(seed):
    assert (
        sc.advise(TOWNS, 40, y=np.random.default_rng(seed).lognormal(0, 1.3, 284)).strategy == "srs"
    )


@pytest.mark.slow
def test_without_y_the_map_is_what_the_models_give():
    frame = made(120).using(y=None)
    advice, x = sc.advise(frame, 24), frame.size / frame.size.mean()
    losses = advice.map.losses
    assert losses[advice.strategy].max() < 1.1 * min(own.max() for own in losses.values())
    assert min(own.min() for own in losses.values()) > 0.99
    assert losses["rao-sampford"][0, -1] == pytest.approx(1)  # no intercept, and γ = 1
    rng, (row, column) = np.random.default_rng(1), (4, 2)
    intercept, sd = advice.map.intercepts[row], 0.25 * x ** advice.map.gammas[column]
    errors = []
    for _ in range(3_000):
        y, sample = intercept + x + sd * rng.normal(size=120), advice.design.draw(rng, steps=False)
        errors.append(
            advice.design.estimate(sample, advice.estimator, y=y[sample.units]).total - y.sum()
        )
    bound = sd.sum() ** 2 / 24 - sd @ sd
    assert np.mean(np.square(errors)) / bound == pytest.approx(
        losses[advice.strategy][row, column], rel=0.1
    )


@pytest.mark.slow
def test_a_precision_in_place_of_n():
    advice = sc.advise(TOWNS, cv=0.03, y=["RMT85", "S82"], needs=["unbiased-variance"])
    for name in ("RMT85", "S82"):
        joint, y = advice.design.joint_inclusion().values, TOWNS.columns[name].to_numpy()
        pi = np.diagonal(joint)
        assert ((y / pi) @ (joint - np.outer(pi, pi)) @ (y / pi)) ** 0.5 <= 0.03 * y.sum()
    assert advice.sample_size(0.03) <= advice.design.n < 80


@pytest.mark.parametrize(
    ("size", "y", "n"),
    [
        ([1, 2, 3], [4, 4, 4], 2),
        ([1, 2, 3], [1, 5, 2], 3),
        ([5], [2], 1),
        ([0, 0, 3], [1, 1, 2], 2),
    ],
)
def test_trivial_cases_get_simple_random_sampling(size, y, n):
    assert sc.advise(sc.Population(size, y), n).strategy == "srs"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"needs": ["cheap"]}, "no need 'cheap'"),
        ({"cv": 0.1}, "either"),
        ({"n": None, "cv": 0.1, "margin": 0.1}, "either"),
        ({"n": None, "margin": 5}, "such as 0.02"),
        ({"n": 1}, "only one draw"),
        ({"proportion": 30}, "such as 0.3"),
        ({"proportion": "S82"}, "both yes and no"),
        ({"response_rate": 70}, "such as 0.8"),
        ({"strata": ["LABEL"]}, "284 strata"),
        ({"y": ["S82", "Seats"]}, "no column 'Seats'"),
        ({"n": 285}, "only 284 units"),
        ({"n": 1, "needs": ["unbiased-variance"]}, "larger n"),
        ({"y": [1, 2]}, "2 y values"),
        ({"strategies": ["brewr"]}, "Did you mean 'brewer'"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.advise(TOWNS, **{"n": 40} | arguments)


@pytest.mark.slow
def test_a_simulation_is_used_only_where_it_sees_every_unit_that_matters():
    def error(population):
        return Strategy.named("yates-grundy").on(population, 20).accuracy().variance

    plain, tiny = error(made(200)), error(first_size(made(200), 1e-3))
    assert plain.method == "simulated"
    long_run = sc.simulate(sc.design(4, made(200), 20), 100_000, 5).summary().sd.iloc[0] ** 2
    assert abs(plain.value - long_run) < 3 * plain.error
    assert tiny.method == "approximate"
    assert tiny.value > 50 * plain.value
    assert math.isnan(Strategy.named("yates-grundy:das").on(TOWNS, 40).accuracy().variance.value)


def test_the_sample_size_needed_is_the_formulas():
    y = (population := made(300)).y
    needed = 1 / ((0.1 * y.mean()) ** 2 / y.var(ddof=1) + 1 / 300)
    assert sc.sample_size("srs", population, 0.1) == math.ceil(needed)
    assert sc.sample_size("srs", population, 1e-6) == 300


def test_precision_against_n_sees_a_tiny_unit():
    population = first_size(SCHOOLS, 1)
    forecaster = Forecaster(population, variables_of(population, None))
    (cv,) = PrecisionCurve(Strategy.named("systematic"), forecaster).at(46).cvs
    assert cv.value == pytest.approx(0.1, rel=0.05)
    assert sc.sample_size("systematic", population, 0.02) > 1_000


def test_the_worth_of_size():
    assert worth_of_size(made(80, intercept=4), 10) > 1
    assert worth_of_size(TOWNS, 40) == pytest.approx(0.002, rel=0.02)
