"""`sc.estimate`, against figures from R's package survey 4.1.1."""

from pathlib import Path

import numpy as np
import pytest

import sampling_core as sc

FILE = Path(__file__).parents[1] / "designs/inputs/collected.csv"
SCHOOLS = (
    sc.example("california-schools")
    .columns.iloc[::37]
    .assign(w=lambda t: 20 + t.enrolment % 17, c=lambda t: t.district % 7)
)
NESTED, SOUTH = {"strata": "type", "cluster": "c"}, {"county": ["Los Angeles", "Orange"]}


def test_a_file():
    total, mean = (
        sc.estimate(
            FILE,
            y="Income",
            weight="Weight",
            strata="Region",
            cluster="Village",
            statistic=statistic,
        )
        for statistic in ("total", "mean")
    )
    assert (total.value, total.variance, total.degrees_of_freedom) == (
        3785,
        pytest.approx(102_025),
        3,
    )
    assert (round(mean.value, 6), round(mean.variance, 6), mean.warnings) == (
        12.015873,
        1.882723,
        (),
    )
    assert np.mean(mean.interval()) == pytest.approx(mean.value)


@pytest.mark.parametrize(
    ("y", "options", "expected"),
    [
        ("api00", NESTED, (3125553, 78296068516.6667, 18)),
        ("api00", NESTED | {"statistic": "mean"}, (658.98228969007, 126.392907146996, 18)),
        ("api00", NESTED | {"domain": SOUTH}, (905806, 39527859351, 12)),
        (
            "api00",
            NESTED | {"domain": SOUTH, "statistic": "mean"},
            (649.789096126255, 450.110843016796, 12),
        ),
        ({"type": "H"}, {"statistic": "mean"}, (0.156441071052077, 0.00082227322869125, 166)),
        ("high", {"statistic": "mean"}, (0.156441071052077, 0.00082227322869125, 166)),
        ("meals", {"cluster": "district", "domain": {"type": "M"}}, (49219, 83977184.1571424, 35)),
    ],
)
def test_totals_means_proportions_and_domains(y, options, expected):
    found = sc.estimate(SCHOOLS.assign(high=SCHOOLS.type == "H"), y, "w", **options)
    assert (found.value, found.variance, found.degrees_of_freedom) == pytest.approx(
        expected, rel=1e-9
    )


def test_reweighting_a_simple_random_sample_is_the_sample_of_those_who_answered():
    table = {"y": [4, None, 9, 5, None, 1], "w": [10] * 6}
    found, plain = (
        sc.estimate(table, "y", "w", missing="reweight"),
        sc.estimate({"y": [4, 9, 5, 1], "w": [15] * 4}, "y", "w"),
    )
    assert (found.value, found.variance) == pytest.approx((plain.value, plain.variance))
    assert "assumes" in found.warnings[0]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("s,w,y\na,2,1\na,2,\n", "y is blank in row 3"),
        ("s,w,y\na,2,1\na,,3\n", "weight is blank in row 3"),
        ("s,w,y\na,2,1\na,-2,3\n", "weight is negative"),
        ("s,w,y\na,2,1\n,2,3\n", "stratum is blank in row 3"),
        ("s,w,y\na,2,1\na,2,3\nTotal,4,4\n", "a total in row 4"),
        ("s,w,y\na,2,1\na,2,1,300\n", "shifted"),
        ("s;w;y\na;2;1,200\na;2;3,400\n", "decimal"),
        ("s,w,income\na,2,1\na,2,3\n", "no column 'y'"),
    ],
)
def test_refusals(table, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.estimate(table.encode(), "y", "w", strata="s")


def test_an_interval_that_cannot_be_had_or_trusted_says_so():
    lonely = sc.estimate({"y": [1, 2, 3], "w": [2] * 3, "s": list("aab")}, "y", "w", strata="s")
    assert np.isnan(lonely.interval()).all()
    assert "single row in stratum b" in lonely.warnings[0]
    assert "says nothing" in sc.estimate({"y": [0, 0], "w": [2, 3]}, "y", "w").warnings[0]
    narrow = sc.estimate(
        FILE, "Income", "Weight", cluster="Village", statistic="mean", domain={"Village": "Ash"}
    )
    assert "rests on 1 cluster" in narrow.warnings[0]
