"""Planning a cluster survey, against worked figures and against surveys of made-up households."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.planning.clusters.made_up import typical_counts

VILLAGES = sc.example("villages")
USUAL = {"proportion": 0.3, "margin": 0.05, "icc": 0.05}


@pytest.mark.parametrize(
    ("given", "clusters"),
    [
        ({}, 50),
        ({"response_rate": 0.8}, 57),
        ({"proportion": 0.5, "margin": 0.1, "icc": 1 / 6, "per_cluster": 7}, 30),
        ({"strata": "district", "each_stratum": True}, 100),
        ({"strata": "district"}, 50),
        ({"each_stratum": True}, 50),
        ({"strata": sc.size_strata(VILLAGES, 3), "each_stratum": True}, 150),
    ],
)
def test_the_worked_figures(given, clusters):
    plan = sc.plan_clusters(VILLAGES, **USUAL | given)
    assert plan.clusters == plan.design.n == len(plan.design.draw(1)) == clusters


@pytest.mark.parametrize("seed", range(20))
def test_it_is_the_least_number_that_meets_the_goal(seed):
    rng = np.random.default_rng(seed)
    p, margin, icc, rate = rng.uniform([0.05, 0.03, 0, 0.5], [0.95, 0.2, 0.5, 1])
    m = int(rng.integers(2, 30))
    k = np.arange(2, 5_000)
    margins = stats.t.ppf(0.975, k - 1) * np.sqrt(
        p * (1 - p) * (1 + (m * rate - 1) * icc) / (k * m * rate)
    )
    plan = sc.plan_clusters(
        [500] * 900, proportion=p, margin=margin, icc=icc, per_cluster=m, response_rate=rate
    )
    assert plan.clusters == k[margins <= margin][0]
    assert plan.margin == pytest.approx(margins[plan.clusters - 2])


@pytest.mark.parametrize(("cost", "icc"), [(20, 0.05), (5, 0.2), (60, 0.02)])
def test_the_cheapest_plan_is_near_the_textbooks(cost, icc):
    given = {"proportion": 0.3, "margin": 0.01, "icc": icc, "cluster_cost": cost}
    plan = sc.plan_clusters([900] * 2_000, **given)
    assert plan.per_cluster == pytest.approx(np.sqrt(cost * (1 - icc) / icc), rel=0.15)
    for m in (plan.per_cluster - 1, plan.per_cluster + 1):
        assert sc.plan_clusters([900] * 2_000, per_cluster=m, **given).cost >= plan.cost


def households(icc, seed):
    """The villages' counts are out of date. Also each household's answer, and the truth in each district."""
    rng = np.random.default_rng(seed)
    listed = np.ceil(rng.lognormal(4.8, 0.6, 3_000)) + 20
    real = np.ceil(listed * rng.lognormal(0.05, 0.1, 3_000)).astype(int)
    chances = rng.beta(0.3 * (1 / icc - 1), 0.7 * (1 / icc - 1), 3_000)
    answers = [rng.random(count) < chance for count, chance in zip(real, chances, strict=True)]
    district = np.repeat(["A", "B"], [2_000, 1_000])
    yes = np.array([own.sum() for own in answers])
    truth = {name: yes[district == name].sum() / real[district == name].sum() for name in "AB"}
    return sc.Population(listed, columns={"district": district}), answers, truth


@pytest.mark.slow
@pytest.mark.parametrize(("icc", "rate", "m"), [(0.05, 0.9, 10), (0.2, 0.8, 20)])
def test_the_planned_margin_is_reached_and_the_interval_covers(icc, rate, m):
    villages, answers, truth = households(icc, 1)
    given = {"icc": icc, "per_cluster": m, "response_rate": rate, "reserves": 3}
    plan = sc.plan_clusters(villages, **USUAL | given, strata="district", each_stratum=True)
    rng, seen = np.random.default_rng(2), []
    for _ in range(400):
        sample = plan.design.draw(rng, steps=False)
        main = plan.design.cluster_list(sample).query("reserve == 'no'")
        rows = [
            (number, len(answers[place - 1]), int(yes))
            for number, place in zip(main.cluster_number, main.position, strict=True)
            for yes in rng.choice(
                answers[place - 1],
                rng.binomial(m - 1, rate - (1 - rate) / (m - 1)) + 1,
                replace=False,
            )
        ]
        table = pd.DataFrame(rows, columns=["cluster_number", "households_found", "yes"])
        found = plan.design.estimate(
            sample, y="yes", collected=table, statistic="proportion", by="district"
        )
        for name, one in found.groups.items():
            (low, high), usual = one.interval(), one.interval(method="t")
            error = one.value - truth[name]
            seen.append((error, low <= truth[name] <= high, (usual[1] - usual[0]) / 2, one.icc))
    errors, covered, margins, correlations = np.array(seen).T
    print(icc, np.mean(np.abs(errors) <= 0.05), covered.mean(), margins.mean(), correlations.mean())
    # Three standard errors of a share of 95% in 800 come to 2.3 points.
    assert np.mean(np.abs(errors) <= 0.05) > 0.927
    assert 0.927 < covered.mean() < 0.985
    assert abs(errors.mean()) < 3 * errors.std() / np.sqrt(800)
    assert margins.mean() == pytest.approx(0.05, rel=0.04)
    assert correlations.mean() == pytest.approx(icc, rel=0.1)


def test_the_picture_has_the_planned_correlation():
    for icc in (0, 0.05, 0.35, 1):
        yes = typical_counts(0.3, icc, 20_000, 16)
        assert yes.mean() == pytest.approx(4.8, rel=0.001)
        assert yes.var() == pytest.approx(16 * 0.21 * (1 + 15 * icc), rel=0.005)


def test_small_and_empty_villages_are_named():
    villages = sc.Population([400] * 30 + [4, 0], labels=[*map(str, range(30)), "Tiny", "Ghost"])
    empty, small = sc.plan_clusters(villages, **USUAL).warnings
    assert "Ghost" in empty
    assert "Tiny has fewer than the 10" in small
    crowded = sc.plan_clusters([5] * 900, **USUAL)
    # Five answers from each of 50 clusters.
    assert f"±{100 * 2.0096 * np.sqrt(0.21 * 1.2 / 250):.2g} points" in crowded.warnings[1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"proportion": 30}, "such as 0.3"),
        ({"proportion": 0}, "proportion"),
        ({"margin": 5}, "five points"),
        ({"icc": -0.1}, "icc"),
        ({"icc": float("nan")}, "finite"),
        ({"per_cluster": 0}, "at least 1"),
        ({"per_cluster": 2.5}, "whole"),
        ({"response_rate": 90}, "response_rate"),
        ({"reserves": 10**9}, "fewer reserves"),
        ({"cluster_cost": -1}, "costs"),
        ({"strata": "province"}, "no column"),
        ({"margin": 0.004}, "only 35,435 households"),
        ({"margin": 0.0001}, "more than 20,000"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.plan_clusters(VILLAGES, **USUAL | given)


@pytest.mark.parametrize("slip", [str.lower, str.upper, "{}.".format])
def test_a_slip_of_capitals_makes_no_district_of_its_own(slip):
    table = VILLAGES.columns.astype({"district": object})
    table.loc[[0, 200], "district"] = table.district[[0, 200]].map(slip)
    typed = sc.Population("households", labels="village", columns=table)
    plan, expected = (
        sc.plan_clusters(one, **USUAL, strata="District", each_stratum=True)
        for one in (typed, VILLAGES)
    )
    assert f"'{table.district[0]}' (1 row) was read as" in plan.warnings[0]
    assert plan.warnings[1:] == expected.warnings
    found, wanted = (one.design.cluster_list(one.design.draw(1)) for one in (plan, expected))
    assert found.to_csv() == wanted.to_csv()
