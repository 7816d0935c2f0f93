"""Estimates from a row for each household, against weights made by hand and the route for a table alone."""

import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc

INPUTS = Path(__file__).parent / "inputs"
FRAME = pd.DataFrame(
    {
        "District": ["East"] * 12 + ["West"] * 12,
        "Area": [*range(1, 13)] * 2,
        "Homes": [60, 900, 80, 45, 120, 70, 3, 150, 90, 200, 55, 65] * 2,
    }
)
VILLAGES = sc.Population("Homes", labels="Area", columns=FRAME)
PLAN = sc.plan_clusters(
    VILLAGES,
    proportion=0.3,
    margin=0.17,
    icc=0.05,
    per_cluster=5,
    strata="District",
    each_stratum=True,
    reserves=2,
)
DESIGN = PLAN.design
SAMPLE = DESIGN.draw(3)
LIST = DESIGN.cluster_list(SAMPLE)
MAIN = LIST[LIST.reserve == "no"]


def interviewed(clusters, seed=1, lost=0.2):
    rng = np.random.default_rng(seed)
    rows = clusters.loc[clusters.index.repeat(clusters.interviews)]
    rows = rows[~rows.index.duplicated() | (rng.random(len(rows)) >= lost)].reset_index(drop=True)
    rows["found"] = rows.Homes + rows.Area * 3
    rows["y"] = rng.normal(rows.Area, 3).round(2)
    return rows[["cluster_number", "District", "Area", "Homes", "found", "y"]]


def by_hand(rows, count="found", **request):
    visited = rows.groupby("District").cluster_number.transform("nunique")
    hit = FRAME.Homes.sum() / 2 / (visited * rows.Homes)
    w = hit * rows[count] / rows.groupby("cluster_number").y.transform("size")
    return sc.estimate(
        rows.assign(w=w), "y", "w", strata="District", cluster="cluster_number", **request
    )


def estimate(rows, **request):
    return DESIGN.estimate(SAMPLE, y="y", collected=rows, **request)


def assert_same(found, expected):
    for one, other in (
        (found, expected),
        *zip(found.groups.values(), expected.groups.values(), strict=True),
    ):
        assert (
            one.value,
            one.variance,
            one.degrees_of_freedom,
            one.design_effect,
        ) == pytest.approx(
            (other.value, other.variance, other.degrees_of_freedom, other.design_effect)
        )


def test_the_list_numbers_every_hit_and_puts_the_reserves_last():
    assert LIST.cluster_number.tolist() == list(range(1, PLAN.clusters + 5))
    assert LIST.reserve.tolist() == ["no"] * PLAN.clusters + ["yes"] * 4
    assert sorted(LIST.position - 1) == sorted(SAMPLE.units)
    for _, own in LIST.groupby("position"):
        assert own.hit.tolist() == list(range(1, own.hits.iloc[0] + 1))
    assert LIST.hits.max() > 3
    assert (MAIN.hit_weight * MAIN.Homes).sum() == pytest.approx(FRAME.Homes.sum())


def test_main_clusters_and_first_reserves_each_fall_in_proportion_to_size():
    rng, main, first = np.random.default_rng(1), np.zeros(24), np.zeros(24)
    for _ in range(2_000):
        visits = DESIGN.visits(DESIGN.draw(rng, steps=False))
        main += np.bincount(visits.units[~visits.is_reserve], minlength=24)
        first += np.bincount(visits.units[visits.is_reserve][::2], minlength=24)
    share = FRAME.Homes / (FRAME.Homes.sum() / 2)
    for counts, each in ((main, PLAN.clusters / 2), (first, 1)):
        assert (np.abs(counts - 2_000 * each * share) < 4 * np.sqrt(2_000 * each * share)).all()


@pytest.mark.parametrize("statistic", ["total", "mean"])
def test_the_weight_is_the_hits_times_found_over_interviewed(statistic):
    rows, request = interviewed(MAIN), {"statistic": statistic, "by": "District"}
    assert_same(estimate(rows, found="found", **request), by_hand(rows, **request))
    assert_same(
        estimate(rows[["cluster_number", "y"]], **request), by_hand(rows, "Homes", **request)
    )
    sheet = rows.assign(households_found=rows.found.where(~rows.cluster_number.duplicated()))
    assert_same(estimate(sheet.sample(frac=1, random_state=1), **request), by_hand(rows, **request))
    reworded = sheet.rename(columns=lambda name: name.replace("_", " ").title())
    assert_same(estimate(reworded, **request), by_hand(rows, **request))
    assert estimate(rows, found="found", **request).steps[-1].sentence


@pytest.mark.parametrize("form", ["{:03}", "{:.1f}", "{:.1E}", " {} "])
def test_numbers_that_a_spreadsheet_has_respelled(form):
    rows = interviewed(MAIN)
    table = rows.assign(cluster_number=rows.cluster_number.map(form.format))
    assert_same(estimate(table.to_csv(index=False).encode()), by_hand(rows, "Homes"))


def test_numbers_that_start_again_in_each_district():
    rows = interviewed(LIST)
    anew = LIST.groupby("District").cumcount().to_numpy()[rows.cluster_number - 1] + 1
    table = rows[["District", "y"]].assign(Cluster=anew)
    found = estimate(table, statistic="mean")
    assert_same(found, by_hand(rows, "Homes", statistic="mean"))
    assert "start again" in found.warnings[0]
    assert_same(estimate(table.rename(columns={"District": "Sted"})), by_hand(rows, "Homes"))
    with pytest.raises(sc.BadInput, match="may start again"):
        estimate(table.drop(columns="District"), missing="reweight")


def test_villages_with_the_same_name_are_told_apart_by_their_district():
    rows = interviewed(MAIN, lost=0)
    table = rows[["District", "Area", "y"]]
    assert_same(estimate(table), by_hand(rows, "Homes"))
    shuffled = estimate(table.sample(frac=1, random_state=1))
    assert shuffled.value == pytest.approx(by_hand(rows, "Homes").value)
    own_numbers = table.assign(cluster=rows.cluster_number + 500).sample(frac=1, random_state=1)
    assert_same(estimate(own_numbers), by_hand(rows, "Homes"))
    with pytest.raises(sc.BadInput, match=r"same name.*Add the district"):
        estimate(table.drop(columns="District"))


def test_a_reserve_stands_in_and_a_lost_cluster_is_asked_about():
    lost = MAIN.iloc[1:]
    with pytest.raises(sc.BadInput, match=r"cluster 1 \(village \d+ in East\).*reweight"):
        estimate(interviewed(lost))
    assert_same(
        estimate(interviewed(lost), missing="reweight"), by_hand(interviewed(lost), "Homes")
    )
    rows = interviewed(pd.concat([lost, LIST.iloc[[PLAN.clusters]]]))
    assert_same(found := estimate(rows), by_hand(rows, "Homes"))
    assert f"reserves, cluster {PLAN.clusters + 1}" in found.warnings[0]
    east = estimate(interviewed(MAIN[MAIN.District == "East"]), missing="reweight")
    assert "No household at all comes from West" in east.warnings[1]


def test_a_cluster_whose_rows_were_left_blank_is_no_skipped_question():
    rows = interviewed(MAIN.groupby("position").head(1), lost=0)
    rows.loc[(rows.Area == 2), "y"] = np.nan
    assert estimate(rows, missing="reweight", found="found").response.skip is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows.replace({"cluster_number": {2: 99}}), "'99' in row.*no such number"),
        (lambda rows: rows.assign(cluster_number=rows.cluster_number + 100), "same sample"),
        (lambda rows: rows.assign(Area=rows.Area + 1), "disagree with the list"),
        (lambda rows: rows.assign(found=rows.found + rows.index), "has both"),
        (lambda rows: rows.assign(found=1), "has 1 households"),
        (lambda rows: rows.assign(found=-5), "has -5 households"),
        (lambda rows: rows[["y", "found"]], "Say which column"),
    ],
)
def test_refusals(change, cause):
    with pytest.raises(sc.BadInput, match=cause):
        estimate(change(interviewed(MAIN)), found="found")


def test_a_village_that_is_too_small_is_named_and_asked_for_what_it_has():
    plan = sc.plan_clusters(VILLAGES, proportion=0.3, margin=0.1, icc=0.05)
    sample = next(one for seed in range(999) if 6 in (one := plan.design.draw(seed)).units)
    assert plan.design.visits(sample).too_small()[0] == "village 7 (3 households)"
    assert plan.design.cluster_list(sample).query("position == 7").interviews.tolist() == [3]


def test_the_correlation_is_that_of_the_analysis_of_variance():
    table = pd.DataFrame({"c": np.repeat([1, 2, 3], 3), "y": [1, 2, 3, 4, 5, 6, 7, 8, 12], "w": 2})
    between, within = 3 * np.var([2, 5, 9], ddof=1), (2 + 2 + 14) / 6
    expected = (between - within) / (between + 2 * within)
    assert sc.estimate(table, "y", "w", cluster="c").icc == pytest.approx(expected)
    other = table.assign(y=table.y + 100)
    both = pd.concat([table.assign(h=1), other.assign(h=2)])
    assert sc.estimate(both, "y", "w", cluster="c", strata="h").icc == pytest.approx(expected)
    assert np.isnan(sc.estimate(table, "y", "w").icc)


def test_a_row_for_each_hit_is_a_whole_villages_total():
    villages = sc.read_population(INPUTS / "villages.csv", "households", label="village")
    design = sc.plan_clusters(villages, proportion=0.5, margin=0.1, icc=1 / 6, per_cluster=7).design
    found = design.estimate(
        design.draw(uniforms=[0.37]), y="covered", collected=INPUTS / "cluster_results.csv"
    )
    assert found.total == pytest.approx(5805.526, abs=5e-4)
    assert "whole village" in found.warnings[0]


def test_the_survey_file_and_a_copy_keep_the_interviews_and_reserves():
    sc.save(file := io.BytesIO(), DESIGN, SAMPLE)
    for design, sample in (sc.load(file.getvalue()), (pickle.loads(pickle.dumps(DESIGN)), SAMPLE)):
        pd.testing.assert_frame_equal(design.cluster_list(sample), LIST, check_dtype=False)
        assert design.sample_code(sample) == DESIGN.sample_code(SAMPLE)
    with pytest.raises(sc.BadInput, match="which hits are reserves"):
        DESIGN.cluster_list(SAMPLE.units)


@pytest.mark.parametrize("label", ["cluster_number", "Area"])
def test_households_without_a_row_are_counted(label):
    everyone, some = interviewed(MAIN, lost=0), interviewed(MAIN)
    columns = ["District", label, "y"]
    assert not any("no row" in words for words in estimate(everyone[columns]).warnings)
    told = f"Of the {len(everyone)} interviews planned in these clusters, {len(everyone) - len(some)} have no row"
    assert any(told in words for words in estimate(some[columns]).warnings)


def test_the_worked_variance_calls_clusters_by_their_numbers():
    rows = interviewed(MAIN).sample(frac=1, random_state=1)
    for found in (estimate(rows), by_hand(rows)):
        terms = [name for step in found.steps for name, _ in getattr(step, "terms", ())]
        named = {name.split()[-1] for name in terms if name.startswith("Cluster ")}
        assert {"1", "2", "3"} <= named <= set(map(str, MAIN.cluster_number))
