"""A strictly πps procedure either refuses, or meets its target. Nothing in between."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.laws.splitting.pivotal import LISTED_UNITS
from tests.helpers import KEYS, design_or_none, joint_from

RNG = np.random.default_rng(20)
HARD = [
    ([0.95, 0.9, 0.85, 0.7, 0.6], 4),
    ([1, 2, 3, 6], 2),  # π of exactly 1
    ([0.1, 0.2, 0.3, 0.6], 2),  # the same, to within rounding
    ([0.999, 0.5, 0.3, 0.2, 0.001], 2),
    ([0.999, 0.999, 0.5, 0.3, 0.2, 0.002], 3),
    ([1e-7, 1, 1, 1, 1.5], 2),
    ([1e-7, 1, 1, 1, 1.2, 1e-9], 3),
    ([0, 3, 0, 4, 5, 2], 2),
    ([7] * 6, 2),
    ([7] * 6, 4),
    ([10, 11, 12, 10, 11], 4),  # n = N − 1
    ([3, 4, 5], 2),
    ([1, 2, 3, 4], 4),  # n = N
    ([1, 1e3, 1e6, 1e9, 7e11, 9e11, 1e12], 2),
    ([1, 1e3, 1e6, 6e11, 7e11, 9e11, 1e12], 3),
    ([1e-6, 1e-3, 1, 1e3, 1e6], 3),
    *((RNG.lognormal(0, spread, 7).tolist(), n) for spread in (0.1, 1, 4) for n in (2, 2, 3, 5)),
]
STRICT = [procedure for procedure in sc.procedures() if procedure.strict]


@pytest.mark.slow
@pytest.mark.parametrize("procedure", STRICT, ids=repr)
def test_the_sample_space_meets_the_target_or_the_design_is_refused(procedure):
    designs = [design for sizes, n in HARD if (design := design_or_none(procedure.key, sizes, n))]
    assert len(designs) >= 6
    for design in designs:
        if procedure.key in ("cube", "local-pivotal") and design.selection.frame.N > LISTED_UNITS:
            continue  # the test of frequencies, below, has these
        space = design.sample_space()
        assert min(space.values()) > 0
        assert sum(space.values()) == pytest.approx(1, abs=1e-9)
        actual = np.diagonal(joint_from(space, len(design.population)))
        np.testing.assert_allclose(actual, design.target, atol=1e-9, rtol=0)
        np.testing.assert_allclose(design.inclusion().values, design.target, atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    "number", [1, 2, 3, 8, 11, 12, 14, 15, 19, 21, 22, 23, 24, 27, 35, 36, 38, 39, 40, 50]
)
def test_the_workhorses_refuse_none_of_them(number):
    assert all(design_or_none(number, sizes, n) for sizes, n in HARD)


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_draws_have_the_right_size_and_frequencies(key):
    for sizes, n in HARD:
        if not (design := design_or_none(key, sizes, n)):
            continue
        table = design.draw_many(4_000, rng=5).table
        held = (table[:, :, None] == np.arange(len(sizes))).any(axis=1)
        if design.procedure.fixed_size:
            assert table.shape[1] == len(design.draw(rng=6).units) == n
            assert table.min() >= 0
            assert not design.procedure.without_replacement or (held.sum(axis=1) == n).all()
        pi = design.inclusion().values
        assert (
            np.abs(held.mean(axis=0) - pi) <= 5.5 * np.sqrt(np.abs(pi * (1 - pi)) / 4_000) + 1e-3
        ).all()


@pytest.mark.parametrize(
    "key", [p.key for p in sc.procedures() if p.fixed_size and p.without_replacement]
)
@pytest.mark.slow
def test_a_tiny_probability_does_not_cost_a_unit(key):
    sizes = np.append(np.random.default_rng(7).uniform(1, 2, 199), 1e-12)
    if design := design_or_none(key, sizes, 100):
        table = np.sort(design.draw_many(200, rng=8).table, axis=1)
        assert table.shape == (200, 100)
        assert table.min() >= 0
        assert (np.diff(table, axis=1) > 0).all()
        assert len(set(design.draw(rng=9).units.tolist())) == 100
    else:
        assert key not in (
            "systematic",
            "brewer",
            "rao-sampford",
            "carroll-hartley",
            "chromy",
            "pareto",
        )


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("number", [0.0, 1 - 2**-53])
def test_extreme_random_numbers_give_a_possible_sample(key, number):
    for sizes, n in [([1, 2, 3, 4], 2), ([10, 11, 12, 10, 11, 0], 2), ([10, 11, 12, 10, 11], 3)]:
        if design := design_or_none(key, sizes, n):
            units = design.draw(rng=1, uniforms=[number] * 6).units
            assert tuple(sorted(units.tolist())) in design.sample_space()
