import numpy as np
import pytest

import sampling_core as sc
from sampling_core.laws.joint_approximations import APPROXIMATIONS
from tests.helpers import upper

PI = sc.design("rao-sampford", np.random.default_rng(1).uniform(1, 3, 200), 5).target


def row_error(pi, method):
    return np.abs(sc.approximate_joint(pi, method).sum(axis=1) - pi.sum() * pi).max()


@pytest.mark.parametrize("method", ["knottnerus", "quadratic"])
def test_rows_sum_exactly(method):
    assert row_error(PI, method) < 1e-13


def test_the_series_sums_only_if_the_two_largest_are_equal():
    assert row_error(np.array([0.2, 0.4, 0.7, 0.7]), "series") < 1e-14
    assert row_error(np.array([0.2, 0.4, 0.6, 0.8]), "series") > 0.01
    expected = [0.0427, 0.0662, 0.0912, 0.1465, 0.2108, 0.3874]
    np.testing.assert_allclose(
        upper(sc.approximate_joint([0.2, 0.4, 0.6, 0.8], "series")), expected, atol=5e-5
    )


def test_hartley_rao_is_right_to_its_order_for_random_systematic_sampling():
    # For equal sizes the design is simple random sampling, and the series is that of 1/(1 − 1/N).
    assert sc.approximate_joint(np.full(50, 0.1), "hartley-rao")[0, 1] == pytest.approx(
        20 / 2500 * (1 + 0.02 + 0.0004)
    )
    assert row_error(PI, "hartley-rao") < 1e-6


@pytest.mark.parametrize("method", sorted(APPROXIMATIONS.keys() - {"two-term"}))
def test_all_are_close_for_a_small_sampling_fraction(method):
    exact = sc.design("rao-sampford", PI, 5).joint_inclusion().values
    np.testing.assert_allclose(sc.approximate_joint(PI, method), exact, rtol=0.02)


def test_two_term_formula():
    assert sc.approximate_joint([0.2, 0.4, 0.6, 0.8], "two-term")[0, 1] == pytest.approx(
        0.08 - 0.08**2 / 0.8
    )


def test_take_all_and_zero_units_are_exact():
    joint = sc.approximate_joint([1, 0.2, 0.4, 0, 0.6, 0.8], "hajek")
    np.testing.assert_array_equal(joint[0], [1, 0.2, 0.4, 0, 0.6, 0.8])
    assert not joint[3].any()


@pytest.mark.parametrize(
    ("pi", "method", "cause"),
    [
        ([0.5, 0.7], "hajek", "whole"),
        ([1.2, 0.8], "hajek", "between"),
        ([0.5, 0.5], "hayek", "hajek"),
    ],
)
def test_refusals(pi, method, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.approximate_joint(pi, method)
