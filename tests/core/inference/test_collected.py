"""A sample's table, and estimates from y that is known for the sample alone."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_ui.layout.widgets import csv_bytes
from tests.helpers import KEYS, design_of

TOWNS, INPUTS = sc.example("mu284"), Path(__file__).parents[1] / "designs/inputs"
FRAME = TOWNS.using(y=None)


def test_y_for_the_sample_alone():
    firms = sc.read_population(INPUTS / "y_for_sample_only.csv", "Staff", label="Firm")
    design = sc.design("brewer", firms, 2)
    for y in ([100, 300], {"Cedar": 300, "Ash": 100}, "Turnover"):
        assert design.estimate([0, 2], y=y).total == pytest.approx(1_000)


@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_no_estimator_looks_at_y_outside_the_sample(procedure):
    design = design_of(procedure)
    sample, y = design.draw(2, steps=False), design.population.y
    for estimator in design.selection.valid_estimators():
        whole = design.estimate(sample, estimator.key, rng=1)
        alone = design.estimate(sample, estimator.key, y=y[sample.units], rng=1)
        np.testing.assert_allclose(
            [alone.total, alone.variance], [whole.total, whole.variance], rtol=1e-12
        )


@pytest.mark.parametrize(
    ("design", "estimator"),
    [
        (sc.design("rao-sampford", TOWNS, 40, strata="REG"), None),
        (sc.design("multinomial", TOWNS, 40), None),
        (sc.design("systematic", TOWNS, 60, minimum_replacement=True), None),
        (sc.design("rao-hartley-cochran", TOWNS, 20), None),
        (sc.design("poisson", TOWNS, 40), "horvitz-thompson"),
        (sc.two_stage(TOWNS, "CL", "multinomial", 20, "brewer", 2), None),
    ],
)
@pytest.mark.slow
def test_the_table_has_the_frames_rows_and_weights_that_give_the_estimate(design, estimator):
    sample = design.draw(3)
    table = design.table(sample)
    pd.testing.assert_frame_equal(table[TOWNS.columns.columns], TOWNS.columns.loc[table.index])
    assert table.hits.sum() == len(sample)
    np.testing.assert_allclose(
        table.pi,
        design.inclusion().values[table.index],
        rtol=0.1 * (table.pi_method != "exact").any(),
    )
    total = design.estimate(sample, estimator).total
    assert table.weight @ table.RMT85 == pytest.approx(total)
    assert design.estimate(sample, estimator, y=table.RMT85).total == pytest.approx(total)


def test_a_frames_own_weight_is_kept_beside_ours():
    design = sc.design("srs", sc.Population([1, 2, 3, 4], columns={"weight": [7, 8, 9, 6]}), 2)
    table = design.table([2, 0])
    assert (table["weight (frame)"].tolist(), table.weight.tolist(), table.label.tolist()) == (
        [9, 7],
        [2, 2],
        ["3", "1"],
    )


NAMED = sc.design("srs", sc.Population([1] * 6, labels=["007", "=1+1", "Åby", "d", "D", "f"]), 4)


def test_labels_are_matched_after_a_spreadsheet_has_had_them():
    ours = csv_bytes([["label", "y"], ["Åby", 3], ["d", 4], ["007", 1], ["=1+1", 2]])
    theirs = "label;y\n7;1\n=1+1;2,0\n ÅBY ;3\nd;4\n".encode()
    for file in (ours, theirs):
        found = NAMED.estimate([0, 1, 2, 3], y="y", collected=file)
        assert found.total == pytest.approx(15)
        assert not [words for words in found.warnings if "answers" in words]


def test_unmatched_repeated_and_missing_units_are_reported():
    file = b"label,y\n007,1\n007,1\n=1+1,\nD,9\nzz,text\n\xc3\x85by,3\n"
    with pytest.raises(sc.BadInput, match=r"'D' and 'zz'.*no answer for =1\+1 and d"):
        NAMED.estimate([0, 1, 2, 3], y="y", collected=file)
    found = NAMED.estimate([0, 1, 2, 3], y="y", collected=file, missing="reweight")
    assert found.total == pytest.approx(12)
    for words in (
        "2 rows of the answers match no sampled unit",
        "007 more than once",
        "2 of the 4 units gave no answer",
    ):
        assert words in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"y": [1, 2, 3]}, "4 units, but there are 3"),
        ({"y": [1, 2, 3, np.inf]}, "infinite"),
        ({"y": [1, 2, 3, 1e300]}, "too large"),
        ({"y": [1, None, None, None], "missing": "reweight"}, "Fewer than two"),
        ({"y": "y", "collected": b"label,y\nd,1\nd,2\n"}, "different answers for unit d: 1 and 2"),
        ({"y": "y", "collected": b"label,y\nd,1\n007,refused\n"}, "Row 3.*'refused'"),
        ({"y": "y", "collected": b"label,y\nx,1\nz,2\n"}, "Check the column of labels"),
        ({"y": "y", "collected": b"who,y\nd,1\n007,2\n"}, "label="),
        ({"y": [1, 2, 3, 4], "statistic": "median"}, "no statistic"),
        ({"y": [1, 2, 3, 4], "varience": "hajek"}, "varience is no argument"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(sc.BadInput, match=cause):
        NAMED.estimate([0, 1, 2, 3], **arguments)


def test_repeated_labels_are_told_apart_by_position():
    design = sc.design("srs", sc.Population([1] * 4, labels=["a", "a", "b", "c"]), 2)
    table = design.table([1, 0]).assign(y=[5, 7])
    with pytest.raises(sc.BadInput, match="column 'position'"):
        design.estimate([1, 0], y="y", collected=table)
    assert design.estimate([1, 0], y="y", collected=table, label="position").total == 24


def test_reweighting_is_unbiased_with_an_unbiased_variance_over_every_sample_and_response():
    y, strata = np.array([3, 9, 4, 15, 8, 20, 31, 22]), list("aaaaabbb")
    design = sc.design("srs", [1] * 8, 6, strata=strata, allocation={"a": 3, "b": 3})
    found = [
        design.estimate(
            list(units),
            y=np.where(np.isin(range(6), lost), np.nan, y[list(units)]),
            missing="reweight",
        )
        for units in design.sample_space()
        for lost in itertools.product(range(3), range(3, 6))
    ]
    totals = np.array([one.total for one in found])
    assert totals.mean() == pytest.approx(y.sum())
    assert np.mean([one.variance for one in found]) == pytest.approx(totals.var())
    assert {one.degrees_of_freedom for one in found} == {1}  # stratum b is taken whole


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "estimator"),
    [
        (sc.design("rao-sampford", FRAME, 60), None),
        (
            sc.design("srs", FRAME, 60, strata=sc.size_strata(FRAME, 4, certain_from=100)),
            "regression",
        ),
        (sc.two_stage(FRAME, "CL", "rao-sampford", 25, "srs", 3), "weighted-ratio"),
    ],
)
def test_intervals_after_reweighting_cover(design, estimator):
    rng, y = np.random.default_rng(1), TOWNS.columns["P85"].to_numpy() + 0.0
    covered = []
    for _ in range(200):
        sample = design.draw(rng, steps=False)
        answers = np.where(rng.random(len(sample)) < 0.75, y[sample.units], np.nan)
        low, high = design.estimate(sample, estimator, y=answers, missing="reweight").interval()
        covered.append(low <= y.sum() <= high)
    assert np.mean(covered) > 0.85


def test_a_stratum_without_answers_borrows_and_says_so():
    design = sc.design("srs", [1] * 8, 4, strata=list("aaaabbbb"))
    found = design.estimate(
        [0, 1, 4, 5], y=[2, 4, None, None], missing="reweight", statistic="mean"
    )
    assert found.value == 3
    assert "Fewer than two answers came from stratum b" in " ".join(found.warnings)
