"""The paths for one sample from a large frame, forced on frames that are small enough to list."""

import gc
import weakref
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import kstest

import sampling_core as sc
from sampling_core import frame as frames
from sampling_core.laws.algorithms import poisson_binomial
from sampling_core.laws.algorithms.subsets import Sieve
from sampling_core.laws.poisson import conditional_poisson
from sampling_core.laws.poisson.rejection import Conditioned
from sampling_core.numerics import whole_numbers
from tests.helpers import assert_fits

SIZES = {
    "ordinary": ([3, 9, 1, 14, 6, 2, 11], 3),
    "nearly certain": ([33.32, 9, 1, 33, 6, 2, 15.68], 3),
    "take-all and zero": ([90, 0, 2.5, 7.25, 1, 4, 6], 4),
    "most of the frame": ([6, 6.5, 7, 7.5, 7, 6], 5),
}
FAST = [
    "systematic",
    "poisson",
    "sequential-poisson",
    "pareto",
    "chromy",
    "brewer",
    4,
    11,
    14,
    38,
    "hanurav-vijayan",
]


@pytest.mark.parametrize("case", SIZES)
@pytest.mark.parametrize("key", FAST)
@pytest.mark.slow
def test_a_draw_without_steps_follows_the_law(key, case):
    design, rng = sc.design(key, *SIZES[case]), np.random.default_rng(1)
    samples = [design.draw(rng, steps=False).units.tolist() for _ in range(1_500)]
    assert_fits(samples, design.sample_space())


@pytest.mark.parametrize("key", ["systematic", "chromy"])
def test_repeated_hits_without_steps_follow_the_law(key):
    design, rng = (
        sc.design(key, [30, 2, 9, 14, 5], 5, minimum_replacement=True),
        np.random.default_rng(2),
    )
    assert_fits(
        [design.draw(rng, steps=False).units.tolist() for _ in range(1_500)], design.sample_space()
    )


@pytest.mark.parametrize("method", ["by_points", "by_trials"])
@pytest.mark.parametrize("case", ["ordinary", "nearly certain", "most of the frame"])
@pytest.mark.parametrize("key", [5, 11, 14])
@pytest.mark.slow
def test_conditioned_poisson_samples_follow_the_law(key, case, method):
    design = sc.design(key, *SIZES[case])
    law, reps = design.selection.law, 60_000 if method == "by_points" else 3_000
    draw = getattr(Conditioned(*law._centred[:2], law.n, law._marks), method)
    assert_fits(draw(reps, np.random.default_rng(3)).tolist(), design.sample_space())


@pytest.mark.parametrize("n", [2, 40, 400])
@pytest.mark.parametrize("key", [11, 14])
def test_the_series_gives_the_probabilities_of_the_table(key, n, monkeypatch):
    sizes, units = np.random.default_rng(n).chisquare(1, 1_200), np.arange(0, 1_200, 37)
    tabled = sc.design(key, sizes, n).joint_inclusion("exact").values[np.ix_(units, units)]
    for module in (poisson_binomial, conditional_poisson):
        monkeypatch.setattr(module, "SERIES_UNITS", 0)
    monkeypatch.setattr(sc.limits, "JOINT_UNITS", 10)
    found = sc.design(key, sizes, n).joint_inclusion("exact", units=units)
    np.testing.assert_allclose(found.values, tabled, rtol=1e-10)


def test_the_series_gives_the_integrals_of_order_sampling(monkeypatch):
    towns = sc.example("mu284")
    tabled = sc.design("pareto", towns, 40).inclusion("exact").values
    monkeypatch.setattr(poisson_binomial, "SERIES_UNITS", 0)
    np.testing.assert_allclose(
        sc.design("pareto", towns, 40).inclusion("exact").values, tabled, rtol=1e-11
    )


@pytest.mark.parametrize("key", [11, 14])
def test_a_row_of_pairs_on_a_large_frame_sums_to_the_other_draws(key):
    design = sc.design(key, np.random.default_rng(4).lognormal(0, 1.2, 6_000), 150)
    np.testing.assert_allclose(design.inclusion().values, design.target, rtol=1e-11)
    rows = [
        design.joint_inclusion("exact", units=[0, *range(k, min(k + 500, 6_000))])
        for k in range(1, 6_000, 500)
    ]
    assert sum(row.values[0, 1:].sum() for row in rows) == pytest.approx(
        149 * design.target[0], rel=1e-11
    )


@pytest.mark.parametrize("key", [11, 14, "systematic"])
def test_sen_yates_grundy_needs_no_table(key, monkeypatch):
    towns = sc.example("mu284")
    sample = (design := sc.design(key, towns, 40)).draw(1)
    expected = design.estimate(sample, variance="sen-yates-grundy").variance
    monkeypatch.setattr(sc.limits, "JOINT_UNITS", 10)
    design = sc.design(key, towns, 40)
    assert design.estimate(sample, variance="sen-yates-grundy").variance == pytest.approx(
        expected, rel=1e-10
    )
    assert design.estimate(sample).variance_estimator != "sen-yates-grundy"


@pytest.mark.parametrize("unit", [1.0, 0.01, 1 / 3, 1e-7])
def test_a_long_line_of_sizes_with_a_common_unit_is_exact(unit):
    whole = np.random.default_rng(5).integers(1, 90, 700) * 2
    whole[333] = 7
    line = whole_numbers.long_line(whole * unit, whole.sum() * unit, 20)
    assert (line.lengths.tolist(), line.interval) == ((20 * whole).tolist(), whole.sum())


def test_a_long_line_of_any_sizes_is_within_rounding_and_loses_no_unit():
    sizes = np.append(np.random.default_rng(6).chisquare(1, 3_000), 1e-30)
    lengths, interval = whole_numbers.long_line(sizes, sizes.sum(), 30)
    assert (lengths.sum(), lengths.min()) == (30 * interval, 1)
    np.testing.assert_allclose(lengths / interval, 30 * sizes / sizes.sum(), rtol=0, atol=1e-13)


def test_a_unit_within_rounding_of_certainty_gets_the_exact_line(monkeypatch):
    monkeypatch.setattr(frames, "LONG_LIST", 0)
    others = np.random.default_rng(7).random(400)
    design = sc.design("systematic", [others.sum() * (1 - 1e-13), *others], 2)
    assert design.selection.frame.quick_line is design.selection.frame.line
    assert not design.selection.law.repeats


def test_whole_sizes_are_the_fifteen_digit_decimals():
    sizes = np.random.default_rng(8).lognormal(0, 9, 200)
    whole, decimals = whole_numbers.whole_sizes(sizes), [Fraction(f"{size:.15g}") for size in sizes]
    assert [Fraction(one, whole[0]) for one in whole] == [one / decimals[0] for one in decimals]


def test_points_are_located_without_cumulating_the_whole_list():
    lengths = np.random.default_rng(9).integers(0, 4, 5_003)
    points = np.append(
        np.random.default_rng(9).integers(lengths.sum(), size=100), [0, lengths.sum() - 1]
    )
    assert np.array_equal(
        whole_numbers.located(lengths, points), np.searchsorted(lengths.cumsum(), points, "right")
    )


@pytest.mark.slow
@pytest.mark.parametrize("key", [*FAST[:6], 11, 14])
def test_a_large_frame_builds_no_labels_or_whole_numbers(key):
    population = sc.Population(np.random.default_rng(10).chisquare(1, 200_000)).with_modelled_y()
    design = sc.design(key, population, 2_000)
    sample = design.draw(1, steps=False)
    assert (
        len(set(sample.units.tolist()))
        == len(sample)
        == pytest.approx(2_000, abs=200 * (key == "poisson"))
    )
    estimate = design.estimate(sample)
    assert abs(estimate.total - population.y.sum()) < 4 * estimate.variance**0.5
    assert design.table(sample)["label"].tolist() == [str(unit + 1) for unit in sample.units]
    assert not {"whole", "_numbers"} & {*vars(design.selection.frame), *vars(population)}


@pytest.mark.parametrize("key", ["brewer", "rao-sampford", "srs"])
def test_steps_past_their_limit_are_refused_with_the_way_out(key):
    design = sc.design(key, np.arange(1, 100_001), 2_001)
    with pytest.raises(sc.TooLarge, match="steps=False"):
        design.draw(1)
    assert len(design.draw(1, steps=False)) == 2_001


@pytest.mark.parametrize("key", [*FAST[:6], 11, 14])
def test_a_design_is_freed_without_waiting_for_the_collector(key):
    design = sc.design(key, sc.example("mu284"), 40)
    design.estimate(design.draw(1, steps=False))
    frame = weakref.ref(design.selection.frame)
    gc.disable()
    del design
    gc.enable()
    assert frame() is None


def test_a_sieve_keeps_its_numbers_when_the_bar_rises_and_they_are_uniform():
    sieve, bounds = Sieve(50_000, np.random.default_rng(11)), np.full(50_000, 0.01)
    (few, low), (everyone, numbers) = sieve.maybe_below(bounds), sieve.maybe_below(bounds, 100)
    assert np.array_equal(numbers[few], low)
    assert set(everyone[numbers < 0.01]) <= set(few)
    assert kstest(numbers, "uniform").pvalue > 0.001
