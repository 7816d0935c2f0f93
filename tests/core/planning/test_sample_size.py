import math

import numpy as np
import pytest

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
        ("systematic", 0.02, {}, 1),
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


def test_a_combs_lucky_n_is_called_that():
    assert "accident" in sc.sample_size("systematic", TOWNS, 0.02).warnings[-1]


def test_a_response_rate_inflates_it_and_every_variable_must_reach_it():
    n = sc.sample_size("rao-sampford", TOWNS, 0.02, response_rate=0.6)
    assert (n, n.answers) == (50, 30)
    assert sc.sample_size(11, TOWNS, 0.05, y=["RMT85", "S82"]) == sc.sample_size(
        11, TOWNS, 0.05, y="S82"
    )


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
