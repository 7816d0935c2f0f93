import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.numerics.moments import Moments
from sampling_core.procedure import Case
from sampling_core.simulation.run import Run
from tests.helpers import KEYS, design_of, first_size

NINE = sc.design("rao-sampford", sc.example("book-9"), 3)
BOTH = ["horvitz-thompson", "ratio/hajek"]


def assert_identical(one, other):
    pd.testing.assert_frame_equal(one.summary(), other.summary(), check_exact=True)
    np.testing.assert_array_equal(one.pair_frequencies, other.pair_frequencies)
    for key in BOTH:
        np.testing.assert_array_equal(one.trace(key), other.trace(key))
        np.testing.assert_array_equal(one.tallies[key].ladder, other.tallies[key].ladder)
        np.testing.assert_equal(one.sides[key], other.sides[key])


def test_pausing_changes_nothing():
    run = Run(NINE, 7, BOTH)
    for reps in (1, 100, 1, 1_898, 10_000, 345):
        run.advance(reps)
        run.result()
    assert_identical(run.result(), sc.simulate(NINE, 12_345, 7, BOTH))


@pytest.mark.slow
@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, multiprocessing.get_context("spawn"))],
)
def test_an_executor_changes_nothing(pool):
    with pool(2) as executor:
        assert_identical(
            sc.simulate(NINE, 41_000, 7, BOTH, executor=executor),
            sc.simulate(NINE, 41_000, 7, BOTH),
        )


def test_an_estimators_result_does_not_depend_on_its_company():
    alone, together = (
        sc.simulate(NINE, 3_000, 1, keys).summary().loc["ratio/hajek"] for keys in (BOTH[1:], BOTH)
    )
    pd.testing.assert_series_equal(alone, together, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_the_summary_agrees_with_the_exact_values_within_its_errors(procedure):
    # These two have no exact values beyond six units.
    case = Case((2, 4, 9, 12, 7, 13), 3) if procedure.key in ("cube", "local-pivotal") else None
    result = sc.simulate(design := design_of(procedure, case), 8_000, rng=11)
    row = result.summary().iloc[0]
    sides = ("too_low", "too_high", "robust_coverage", "robust_too_low", "robust_too_high")
    for name in (
        "mean",
        "bias",
        "sd",
        "rmse",
        "design_effect",
        "coverage",
        "variance_mean",
        *sides,
    ):
        assert abs(row[name] - row[f"exact_{name}"]) <= 5 * row[f"{name}_se"] + 1e-9, name
    np.testing.assert_allclose(result.frequencies, design.inclusion().values, atol=0.03)


@pytest.mark.slow
def test_the_standard_errors_match_the_spread_between_runs():
    rows = pd.DataFrame([sc.simulate(NINE, 1_000, seed).summary().iloc[0] for seed in range(120)])
    for name in ("bias", "sd", "rmse", "design_effect", "coverage", "robust_coverage", "too_high"):
        assert rows[name].std() == pytest.approx(rows[f"{name}_se"].mean(), rel=0.25), name


def test_the_summary_is_that_of_the_single_estimates():
    run = Run(NINE, 5)
    run.advance(50)
    estimates = [NINE.estimate(units) for units in run.experiment.first.batch.units[:50]]
    totals, row = np.array([e.total for e in estimates]), run.result().summary().iloc[0]
    assert (row["mean"], row.sd) == pytest.approx((totals.mean(), totals.std(ddof=1)))
    assert row.coverage == np.mean([e.interval()[0] <= 306 <= e.interval()[1] for e in estimates])


def test_empty_samples_and_undefined_variances_are_counted():
    result = sc.simulate(
        sc.design("poisson", sc.example("book-4"), 2), 20_000, 1, ["poisson-ratio", "ratio"]
    )
    table = result.summary()
    assert table.empty_samples.iloc[0] / 20_000 == pytest.approx(0.8 * 0.6 * 0.4 * 0.2, abs=0.005)
    assert table.undefined_variances["poisson-ratio"] == result.sizes[0] + result.sizes[1]
    assert table.undefined_estimates.tolist() == [0, result.sizes[0]]


def test_a_huge_total_with_a_tiny_variance_stays_accurate():
    small, huge = (
        sc.simulate(
            sc.design("brewer", sc.Population([1, 2, 3, 4, 99], [0.3, 0.5, 1, 1.2, top]), 3),
            30_000,
            1,
        )
        .summary()
        .iloc[0]
        for top in (0, 1e12)
    )
    assert huge.sd == pytest.approx(small.sd, rel=1e-3)
    assert huge.bias == pytest.approx(small.bias, abs=2e-4)


def test_moments_merge_in_any_order():
    values = 1e12 + np.random.default_rng(1).normal(0, 1, 900)
    a, b, c = (Moments.of(part) for part in np.split(values, 3))
    assert a.plus(b).plus(c) == c.plus(a.plus(b))
    assert a.plus(b).plus(c).sd()[0] == pytest.approx((values - 1e12).std(ddof=1), rel=1e-13)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_run():
    def peak(reps):
        tracemalloc.start()
        sc.simulate(NINE, reps, 1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(200_000) < 1.5 * peak(10_000)


def test_without_y_there_are_frequencies_but_no_summary():
    result = sc.simulate(sc.design("brewer", [1, 2, 3, 4], 2), 100, 1)
    assert result.frequencies.sum() == pytest.approx(2)
    with pytest.raises(sc.BadInput, match="study variable"):
        result.summary()


@pytest.mark.parametrize("key", KEYS)
def test_a_census_and_a_single_draw_can_be_simulated(key):
    census = sc.simulate(sc.design(key, sc.example("book-4"), 4), 10, 1).summary().iloc[0]
    assert key == "multinomial" or (census["mean"], census.sd, census.coverage) == (30, 0, 1)
    single = (
        sc.simulate(
            sc.design(key, sc.Population([5, 5, 5, 99], [1, 2, 3, 4]), 2, take_all=True), 10, 1
        )
        .summary()
        .iloc[0]
    )
    assert 4 <= single["mean"] <= 14


def test_the_stated_error_covers_a_unit_that_never_came_up():
    design = sc.design("brewer", first_size(sc.example("mu284"), 0.001), 40)
    result = sc.simulate(design, 4_000, 1)
    row = result.summary().iloc[0]
    assert result.frequencies[0] == 0
    assert row.design_effect < 0.01 < 24.7 < row.design_effect + 2 * row.design_effect_se
    assert abs(row.bias) < 2 * row.bias_se
    assert "unit 1" in row.warnings
