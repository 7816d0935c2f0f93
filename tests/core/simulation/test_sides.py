"""Both kinds of interval, against the formulas written out for one sample at a time."""

import math
from collections import Counter
from itertools import combinations, product
from unittest import mock

import numpy as np
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.planning.comparison import assess
from sampling_core.schemes.pairing import Pairing
from sampling_core.simulation.run import Run
from sampling_core.simulation.sides import Intervals, Side, side_totals

TOWNS = sc.example("mu284")
NAMES = ("too_low", "coverage", "too_high")
COLUMNS = [*NAMES, *(f"robust_{name}" for name in NAMES)]


def limits(strata, level):
    """The t interval and the robust one, from each stratum's y and π, with Hájek's variance."""
    total = variance = k = c = freedom = 0
    for y, pi in strata:
        m, q = len(y), 1 - pi
        e = y / pi - np.average(y / pi, weights=q)
        f = m * m / ((m - 1) * (m - 2))
        total += sum(y / pi)
        variance += m / (m - 1) * sum(q * e**2)
        k += f * sum(q * (2 * q - 1) * e**3)
        c += f * sum(q**2 * e**3)
        freedom += m - 1
    s, t = math.sqrt(variance), stats.t.ppf((1 + level) / 2, freedom)
    A, B = (3 * c - k) / (6 * s**3), k / (6 * s**3)

    def h(z):
        if abs(A) < 1e-9:  # a symmetric sample, for which the formula is 0/0
            return z - B
        return (np.cbrt(1 + 3 * A * (z - B)) - 1) / A

    low, high = total - t * s, total + t * s
    return (low, high), (min(low, total - s * h(t)), max(high, total - s * h(-t)))


def shares(intervals, truth):
    counts = Counter()
    for both in intervals:
        for kind, (low, high) in zip(("", "robust_"), both, strict=True):
            counts[kind + NAMES[int(high >= truth) + int(low > truth)]] += 1
    return [counts[name] / len(intervals) for name in COLUMNS]


@pytest.mark.parametrize("level", [0.95, 0.8])
@pytest.mark.parametrize(
    ("key", "strata", "sign"),
    [("srs", None, 1), ("srs", None, -1), ("srs", np.arange(284) // 71, 1), ("brewer", None, 1)],
    ids=["equal", "mirrored", "strata", "unequal"],
)
def test_each_sample_agrees_with_the_formula(key, strata, sign, level):
    y = sign * TOWNS.y
    design = sc.design(key, sc.Population(np.sqrt(TOWNS.size), y), 24, strata=strata)
    pi, stratum = design.inclusion().values, np.zeros(284) if strata is None else strata
    run = Run(design, 3, ["horvitz-thompson/hajek"], level=level)
    run.advance(300)
    expected = []
    for units in design.selection.positions[run.experiment.first.batch.units[:300]]:
        parts = [units[stratum[units] == h] for h in np.unique(stratum)]
        expected.append(limits([(y[part], pi[part]) for part in parts], level))

    result = run.result()
    row = result.summary().iloc[0]
    assert list(row[COLUMNS]) == shares(expected, y.sum())
    assert row.robust_coverage > row.coverage
    totals, _, halves, below, above = result.sides[row.name].latest
    found = np.column_stack([totals - halves, totals + halves, totals - below, totals + above])
    np.testing.assert_allclose(found, np.reshape(expected[-50:], (50, 4)), rtol=1e-9)


@pytest.mark.parametrize(("groups", "m"), [([range(12)], 4), ([range(6), range(6, 12)], 3)])
def test_the_exact_shares_are_those_of_every_sample(groups, m):
    y = np.array([1.1, 2.3, 2.9, 4.7, 9.4, 31, 3.2, 3.9, 5.3, 8.9, 17.2, 45])
    pi, strata = np.full(m, m / len(groups[0])), np.arange(12) // 6 if len(groups) > 1 else None
    expected = [
        limits([(y[list(part)], pi) for part in sample], 0.95)
        for sample in product(*(combinations(group, m) for group in groups))
    ]
    design = sc.design("srs", sc.Population(np.ones(12), y), m * len(groups), strata=strata)
    row = sc.simulate(design, 2, 1).summary().iloc[0]
    assert [row[f"exact_{name}"] for name in COLUMNS] == pytest.approx(shares(expected, y.sum()))
    assert row.exact_robust_coverage > row.exact_coverage


@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.design("poisson", TOWNS, 3),
        lambda: sc.design("poisson", TOWNS, 40, strata="REG"),
        lambda: sc.design("multinomial", TOWNS, 10),
        lambda: sc.design("rao-hartley-cochran", TOWNS, 24, strata="REG"),
        lambda: sc.two_stage(TOWNS, "CL", first="brewer", n=6, second="srs", m=2),
        lambda: sc.design("brewer", sc.example("book-9"), 1),
        lambda: sc.design("brewer", sc.example("book-4"), 4),
        lambda: sc.design("brewer", sc.Population(TOWNS.size, 0.3 * TOWNS.size), 5),
    ],
    ids=["empty", "random", "repeats", "groups", "stages", "one", "census", "proportional"],
)
def test_the_shares_add_up_and_lose_nothing_by_skipping_the_samples_that_hold(make):
    design = make()
    keys = [estimator.key for estimator in design.selection.valid_estimators()]
    result = sc.simulate(design, 500, 1, keys)
    batch = result.experiment.first.batch.rows(slice(500))
    for key, row in result.summary().iterrows():
        pair = result.experiment.pairings[key]
        found = pair.apply(batch)
        every = side_totals(Intervals.of(pair, found, 0.95).sides(result.true_total))
        np.testing.assert_array_equal(result.sides[key].counts, every, key)
        given = np.mean((found.variances >= 0) & (found.freedom > 0) & np.isfinite(found.totals))
        assert [sum(row[COLUMNS[:3]]), sum(row[COLUMNS[3:]])] == pytest.approx([given] * 2), key
        assert row.coverage == every[0, Side.HOLDS] / 500 <= row.robust_coverage


def test_the_latest_intervals_run_on_from_one_batch_to_the_next():
    result = sc.simulate(sc.design("srs", TOWNS, 40), 2_020, 1)
    totals, _, halves, _, _ = result.sides["horvitz-thompson"].latest
    np.testing.assert_array_equal(
        np.column_stack([totals, halves]), result.tallies["horvitz-thompson"].ladder[-50:]
    )


def test_a_comparison_does_not_work_out_skewness():
    with mock.patch.object(Pairing, "skewness", side_effect=AssertionError):
        assert assess(sc.example("book-9"), 3, "brewer", 100, 1).coverage.method == "exact"
