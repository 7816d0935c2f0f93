"""The approximate estimators and variances, against textbook special cases and exact values."""

import numpy as np
import pytest
from scipy.special import stdtrit

import sampling_core as sc

RNG = np.random.default_rng(3)
Y = RNG.normal(50, 10, 12)
EQUAL = sc.Population(np.ones(12), Y)
UNITS = [1, 4, 5, 9]
SRS_ESTIMATE = 12**2 * (1 - 4 / 12) * Y[UNITS].var(ddof=1) / 4
SRS_VARIANCE = 12**2 * (1 - 4 / 12) * Y.var(ddof=1) / 4
SIZE = RNG.uniform(1, 4, 300)
WIDE = sc.Population(SIZE, SIZE * RNG.normal(3, 0.5, 300) + 2)


@pytest.mark.parametrize(
    ("key", "estimator", "variance", "factor"),
    [
        ("srs", None, "sen-yates-grundy", 1),
        ("srs", None, "hajek", 1),
        ("srs", None, "brewer-hanif", 1),
        ("srs", "ratio", "hajek", 1),
        ("srs", None, "hansen-hurwitz", 12 / 8),
        ("sequential-poisson", None, None, 1),
        ("poisson", None, None, 1),
        ("q-sampling", None, "bueno", 3 / 4 * 12 / 11),  # Bueno's (39)
    ],
)
def test_equal_sizes_give_the_textbook_variance_estimate(key, estimator, variance, factor):
    estimate = sc.design(key, EQUAL, 4).estimate(UNITS, estimator, variance=variance)
    assert estimate.total == pytest.approx(12 * Y[UNITS].mean())
    assert estimate.variance == pytest.approx(SRS_ESTIMATE * factor)


@pytest.mark.parametrize(
    ("method", "factor"),
    [
        ("sequential-poisson", 1),
        ("pareto", 1),
        ("bueno-pi", 1),
        ("bueno-ratio", 1),
        ("hajek", 11 / 12),
        ("poisson-ratio", 11 / 12),
        ("hartley-rao", 11 / 12 * 9 / 8),
    ],
)
def test_equal_sizes_give_the_textbook_variance(method, factor):
    assert sc.design("q-sampling", EQUAL, 4).approximate_variance(method) == pytest.approx(
        SRS_VARIANCE * factor
    )


def exact_variance(design, estimator="horvitz-thompson"):
    return sc.simulate(design, 2, 1, [estimator]).summary().exact_sd.iloc[0] ** 2


def test_the_poisson_formula_is_exact():
    design = sc.design("poisson", WIDE, 30)
    assert design.approximate_variance("poisson") == pytest.approx(exact_variance(design))


@pytest.mark.parametrize("number", [2, 7, 8, 14])
def test_the_second_order_formulas_beat_the_first_order_one(number):
    design = sc.design(number, sc.Population(WIDE.size[:16], WIDE.y[:16]), 2)
    misses = [
        abs(design.approximate_variance(method) / exact_variance(design) - 1)
        for method in ("rao", "hartley-rao")
    ]
    assert misses[0] < misses[1] / 3
    if number == 2:
        assert design.approximate_variance("hartley-rao-full") == pytest.approx(
            design.approximate_variance("rao")
        )


def test_buenos_approximation_is_close_to_the_simulated_variance():
    design = sc.design("q-sampling", WIDE, 30)
    assert design.approximate_variance("bueno-ratio") == pytest.approx(
        sc.simulate(design, 40_000, 1).summary().sd.iloc[0] ** 2, rel=0.03
    )


@pytest.mark.parametrize(
    ("key", "method"), [("brewer", "model"), ("multinomial", "model-multinomial")]
)
def test_model_variances_are_the_variance_summed_over_independent_errors(key, method):
    # The variance is a quadratic form in y, so its expectation is a sum over one error at a time.
    size = np.array([2, 3, 4, 6, 7.0])
    designs = [
        sc.design(key, sc.Population(size, 3 * size + 2 * size**0.6 * one), 2) for one in np.eye(5)
    ]
    expected = sum(exact_variance(design, design.procedure.estimator) for design in designs)
    assert designs[0].approximate_variance(method, gamma=0.6, sigma=2) == pytest.approx(expected)


def test_neighbouring_differences_by_hand():
    design = sc.design("systematic", EQUAL, 3)
    estimate = design.estimate([9, 1, 5])
    assert estimate.variance == pytest.approx(3 / 4 * 0.75 * (np.diff(4 * Y[[1, 5, 9]]) ** 2).sum())
    assert "will only be approximate" in estimate.warnings[0]


def test_durbins_device_tosses_its_coin():
    design = sc.design(10, sc.example("book-9"), 2)
    values = np.array(
        [design.estimate([0, 1], variance="durbin", rng=seed).variance for seed in range(400)]
    )
    assert set(values.round(9)) == {0, (7 / 0.04 - 10 / 0.08) ** 2}
    assert (values > 0).mean() == pytest.approx(0.6, abs=0.08)


def test_take_all_units_add_to_the_total_and_not_to_the_variance():
    whole = sc.design("brewer", sc.Population([1, 2, 99, 3, 4], [3, 5, 1000, 10, 12]), 3).estimate(
        [2, 0, 4]
    )
    rest = sc.design("brewer", sc.example("book-4"), 2).estimate([0, 3])
    assert (whole.total, whole.variance) == pytest.approx((rest.total + 1000, rest.variance))
    assert whole.terms.sum() == pytest.approx(whole.total)


def test_the_interval_is_students():
    estimate = sc.design("srs", EQUAL, 4).estimate(UNITS)
    low, high = estimate.interval(0.9)
    assert (high - low) / 2 == pytest.approx(stdtrit(3, 0.95) * SRS_ESTIMATE**0.5)
    with pytest.raises(sc.BadInput, match="between 0 and 1"):
        estimate.interval(95)


def test_an_empty_sample_estimates_zero_and_has_no_interval():
    estimate = sc.design("poisson", sc.example("book-4"), 2).estimate([])
    assert estimate.total == 0
    assert np.isnan(estimate.interval()).all()
    assert "no interval" in estimate.warnings[0]


def test_a_unit_that_cannot_be_drawn_is_reported():
    design = sc.design("brewer", sc.Population([0, 2, 3, 4], [7, 1, 1, 1]), 2)
    assert "no sample can hold unit 1" in design.estimate([1, 2]).warnings[0]


@pytest.mark.parametrize(
    ("sample", "arguments", "cause"),
    [
        ([0, 0], {}, "twice"),
        ([0], {}, "1 units and not 2"),
        ([0, 7], {}, "position 7"),
        ([0, 1], {"estimator": "raj"}, "Procedure 4"),
        ([0, 1], {"variance": "bueno"}, "does not go with"),
        ([0, 1], {"estimator": "horvitz"}, "no estimator"),
    ],
)
def test_refusals(sample, arguments, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.design("brewer", sc.example("book-4"), 2).estimate(sample, **arguments)


def test_estimation_without_y_says_what_is_missing():
    with pytest.raises(sc.BadInput, match="study variable"):
        sc.design("brewer", [1, 2, 3, 4], 2).estimate([0, 1])
