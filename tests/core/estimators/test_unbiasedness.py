"""Whatever is said to be unbiased is so, over every path of the procedure's own steps."""

import itertools
from functools import cache, partial

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.diagnostics.accuracy import every_sample
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.schemes.pairing import pairing
from tests.helpers import KEYS, by_formula, claims_no_bias, design_or_none

POPULATIONS = [
    sc.Population([10, 11, 12, 10, 11], [3, 9, -4, 14, 8]),
    sc.Population([5, 2, 40, 7, 3, 6], [11, 3, 90, 17, 9, 8]),
    sc.Population([1, 2, 3, 4], [3, 5, 10, 12]),
]


def designs(key):
    return [
        d
        for population in POPULATIONS
        for n in (2, 3, 4)
        if (d := design_or_none(key, population, n))
    ]


def pairings(design):
    selection = design.selection
    return [
        pairing(selection, e.key, v.key)
        for e in selection.valid_estimators()
        for v in selection.valid_variances(e)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_every_claim_of_unbiasedness_holds(key):
    claims = 0
    for design in designs(key):
        # These depend on the estimator alone, which has several pairings.
        listed_for = cache(partial(every_sample, design.selection))
        formulas_for = cache(partial(by_formula, design.selection))
        for pair in pairings(design):
            batch, chances = listed_for(pair.estimator)
            _, totals, variances, _ = pair.apply(batch)
            mean = chances @ totals
            variance = chances @ (totals - mean) ** 2
            assert chances.sum() == pytest.approx(1, abs=1e-12)
            if claims_no_bias(pair):
                assert mean == pytest.approx(design.population.y.sum(), rel=1e-10), pair[1:3]
                claims += 1
            if pair.variance_bias == "":
                assert chances @ variances == pytest.approx(variance, rel=1e-8, abs=1e-9), pair[1:3]
            found = formulas_for(pair.estimator)
            if np.isfinite(totals).all():
                for formula, listed in zip(found, (mean, variance), strict=True):
                    assert np.isnan(formula) or formula == pytest.approx(listed, rel=1e-9, abs=1e-9)
    assert claims


@pytest.mark.parametrize(
    ("key", "n", "pair"),
    [
        ("brewer", 3, "horvitz-thompson/sen-yates-grundy"),
        ("brewer", 3, "horvitz-thompson/horvitz-thompson"),
        ("rao-sampford", 3, "horvitz-thompson/rao"),
        ("poisson", 2, "horvitz-thompson/horvitz-thompson"),
        ("modified-poisson", 2, "horvitz-thompson/horvitz-thompson"),
        ("durbin-grouped", 2, "horvitz-thompson/durbin"),
        ("multinomial", 3, "hansen-hurwitz/hansen-hurwitz"),
        ("multinomial", 3, "hansen-hurwitz/rao-multinomial"),
        ("deming", 4, "hansen-hurwitz/replicates"),
        ("yates-grundy", 3, "das/das"),
        ("yates-grundy", 3, "raj/raj"),
        ("yates-grundy", 3, "murthy/murthy"),
        ("rao-hartley-cochran", 2, "rao-hartley-cochran/rao-hartley-cochran"),
        ("lahiri", 3, "ratio/unbiased-ratio"),
    ],
)
def test_the_classical_pairs_make_that_claim(key, n, pair):
    pair = pairing(sc.design(key, POPULATIONS[0], n).selection, pair)
    assert claims_no_bias(pair)
    assert pair.variance_bias == ""


@pytest.mark.slow
def test_every_estimator_is_offered_somewhere():
    offered = [pair for key in KEYS for design in designs(key)[:1] for pair in pairings(design)]
    units = sc.Population([1, 2, 3, 4, 5, 6], [2, 3, 5, 7, 11, 13])
    offered += pairings(
        sc.two_stage(
            units, range(6), "srs", 2, "srs", 1, strata=[1, 2] * 3, allocation={1: 1, 2: 1}
        )
    )
    assert {pair.estimator.key for pair in offered} == ESTIMATORS.keys()
    assert {pair.variance.key for pair in offered} == VARIANCES.keys()


def test_a_zero_pair_biases_sen_yates_grundy_and_the_estimate_says_so():
    design = sc.design("systematic", POPULATIONS[2], 2)
    row = sc.simulate(design, 10, 1, ["horvitz-thompson/sen-yates-grundy"]).summary().iloc[0]
    assert abs(row.exact_variance_mean - row.exact_sd**2) > 0.1
    assert (
        "never be drawn together"
        in design.estimate(design.draw(1), variance="sen-yates-grundy").warnings[0]
    )


@pytest.mark.parametrize(
    ("key", "estimator"),
    [
        ("brewer", "horvitz-thompson"),
        ("sequential-poisson", "nominal"),
        ("multinomial", "hansen-hurwitz"),
        ("yates-grundy", "raj"),
        ("yates-grundy", "murthy"),
        ("rao-hartley-cochran", "rao-hartley-cochran"),
        ("modified-poisson", "poisson-ratio"),
        ("poisson", "poisson-ratio"),
        ("q-sampling", "ratio"),
        ("srs", "ratio"),
    ],
)
def test_ratio_type_estimators_are_exact_when_y_is_proportional_to_size(key, estimator):
    size = np.array([5, 2, 4, 7, 3, 6.0])
    pair = pairing(sc.design(key, sc.Population(size, 2.5 * size), 3).selection, estimator)
    terms, totals, variances, _ = pair.apply(every_sample(pair.selection, pair.estimator)[0])
    np.testing.assert_allclose(totals[terms.counts > 0], 2.5 * size.sum(), rtol=1e-12)
    np.testing.assert_allclose(variances[terms.counts > 1], 0, atol=1e-18)


def test_murthy_is_raj_averaged_over_the_orders():
    population = sc.Population([1, 300, 2, 50, 0.01, 7], [4, 500, 1, 120, 1, 9])
    design, P = sc.design(4, population, 4), population.size / population.size.sum()
    for units in ([0, 1, 2, 3], [0, 2, 4, 5], [1, 3, 5, 2]):
        orders = [list(order) for order in itertools.permutations(units)]
        weights = [np.prod(P[o] / (1 - np.cumsum(P[o]) + P[o])) for o in orders]
        raj = [design.estimate(order, "raj").total for order in orders]
        assert design.estimate(units, "murthy").total == pytest.approx(
            np.average(raj, weights=weights), rel=1e-11
        )
