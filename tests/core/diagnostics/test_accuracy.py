"""Variances that need no list of samples and no πkl, against those that do."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.diagnostics.accuracy import Effort, accuracy
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from tests.helpers import by_formula, first_size

TOWNS = sc.example("mu284")


@pytest.mark.parametrize("population", [TOWNS, first_size(TOWNS, 1e-4)])
@pytest.mark.parametrize("key", [1, 4, 5, 11, 14, 27, 38, 45, "pareto", "sequential-poisson"])
@pytest.mark.slow
def test_a_laws_own_variance_is_the_double_sum_over_pairs(key, population):
    selection = sc.design(key, population, 40).selection
    pi, t = selection.pi, selection.y / selection.pi
    if selection.fixed_size:
        expected = np.sum((np.outer(pi, pi) - selection.joint) * np.subtract.outer(t, t) ** 2) / 2
    else:
        expected = t @ (selection.joint - np.outer(pi, pi)) @ t
    assert selection.variance_of(t) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("key", ["systematic", "collocated"])
def test_pairs_that_never_meet_are_counted_without_the_table(key):
    rng = np.random.default_rng(5)
    for _ in range(200):
        size = rng.integers(1, rng.choice([3, 10, 200]), rng.integers(4, 25)) ** rng.integers(1, 3)
        design = sc.design(key, size, int(rng.integers(2, len(size))))
        if design.selection.n > 1:
            zeros = np.count_nonzero(design.joint_inclusion().values == 0) // 2
            assert design.selection.zero_pairs(from_table=False) == zeros, (size, design.n)


def by_hand(design, units):
    size, y = design.population.size, design.population.y
    pi = design.inclusion().values
    drawn = [unit for unit in units if pi[unit] < 1]
    weights = 1 / pi[drawn]
    return y[pi == 1].sum() + size[pi < 1].sum() * (weights @ y[drawn]) / (weights @ size[drawn])


@pytest.mark.parametrize("key", [4, 5, 8, 26, 27, 45, "srs", "pareto"])
def test_the_weighted_ratio_by_hand(key):
    design = sc.design(key, TOWNS, 40)
    sample = design.draw(3)
    estimate = design.estimate(sample, "weighted-ratio")
    assert estimate.total == pytest.approx(by_hand(design, sample.units), rel=1e-12)


def test_the_weighted_ratios_variance_is_the_designs_own_on_the_scaled_residuals():
    design = sc.design(4, TOWNS, 40)
    units = design.draw(3).units
    estimate, w = design.estimate(units, "weighted-ratio"), 1 / design.inclusion().values[units]
    g = TOWNS.size.sum() / (w @ TOWNS.size[units])
    residuals = g * (TOWNS.y - estimate.total / TOWNS.size.sum() * TOWNS.size)
    plain = sc.design(4, sc.Population(TOWNS.size, residuals), 40).estimate(
        units, "horvitz-thompson"
    )
    assert estimate.variance == pytest.approx(plain.variance, rel=1e-10)


@pytest.mark.slow
def test_weights_remove_the_ratios_bias():
    table = sc.simulate(sc.design(4, TOWNS, 40), 20_000, 1, ["ratio", "weighted-ratio"]).summary()
    assert (table.bias / TOWNS.y.sum()).tolist() == pytest.approx([0.15, 0], abs=0.005)


@pytest.mark.parametrize(
    ("key", "estimator"),
    [("srs", "ratio"), (45, "ratio"), (27, "poisson-ratio"), (38, "ratio"), (5, "weighted-ratio")],
)
@pytest.mark.parametrize(
    "size",
    [
        [1, 2, 3, 5, 8, 13, 21, 34],
        [1e-6, 2e-5, 3, 1, 8, 2, 4, 900],
        [1e-9, 2e-9, 3e-9, 4e6, 5e6, 3e6, 4e6, 5e6],
    ],
)
def test_a_ratios_moments_are_those_of_the_list_of_samples(key, estimator, size):
    design = sc.design(key, sc.Population(size, [4, -1, 9, 12, 20, 50, 41, 130]), 3)
    space = design.sample_space()
    totals = np.array([design.estimate(sample, estimator).total for sample in space])
    chances = np.array(list(space.values()))[np.isfinite(totals)]
    totals = totals[np.isfinite(totals)]
    mean = np.average(totals, weights=chances)
    found = by_formula(design.selection, ESTIMATORS[estimator])
    assert found == pytest.approx(
        (mean, np.average((totals - mean) ** 2, weights=chances)), rel=1e-7
    )


@pytest.mark.parametrize(
    ("key", "estimator", "N"),
    [("srs", "ratio", 4_000), (45, "ratio", 4_000), (11, "ratio", 300), (4, "weighted-ratio", 300)],
)
@pytest.mark.slow
def test_the_approximation_for_a_ratio_is_close_to_a_long_simulation(key, estimator, N):
    design = sc.design(key, sc.generate_population(N, skew=1.4, gamma=1, intercept=0.1), 20)
    found = accuracy(design.selection, ESTIMATORS[estimator]).squared_error
    terms = ESTIMATORS[estimator].terms(
        design.selection, design.selection.draw(100_000, np.random.default_rng(1))
    )
    errors = terms.totals - design.selection.y.sum()
    assert found.method == "approximate"
    assert found.value == pytest.approx(np.mean(errors**2), rel=0.08)


@pytest.mark.parametrize(
    ("key", "methods"),
    [
        ("rao-sampford", ["approximate", "exact", "exact", "exact"]),
        ("chromy", ["approximate", "approximate", "exact", "exact"]),
        ("brewer", ["approximate", "approximate", "unknown", "approximate"]),
        ("yates-grundy", ["approximate", "approximate", "unknown", "simulated"]),
    ],
)
def test_the_effort_decides_the_method_and_hardly_the_figure(key, methods):
    selection = sc.design(key, sc.generate_population(200), 20).selection
    found = [accuracy(selection, effort=effort).variance for effort in Effort]
    assert ["unknown" if np.isnan(one.value) else one.method for one in found] == methods
    assert found[0].value == pytest.approx(found[-1].value, rel=0.15)
