"""Proportions, domains, groups and the options for a table alone. The figures are from R's survey 4.1.1."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.errors import Ambiguous
from tests.core.inference.test_missing_answers import INPUTS, TOWNS, said

HOMES = pd.read_csv(INPUTS / "households.csv").assign(
    M=lambda rows: np.where(rows.stratum == "North", 25, 40)
)
USUAL = {"y": "income", "weight": "w", "strata": "stratum", "cluster": "psu", "statistic": "mean"}
SCHOOLS = sc.example("california-schools")


def of_homes(table=HOMES, **options):
    return sc.estimate(table, **USUAL | options)


def figures(found):
    return found.value, found.variance**0.5, found.design_effect, found.degrees_of_freedom


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, (278.2547619048, 7.8805729750, 3.8660111892, 27)),
        ({"domain": {"camp": "yes"}}, (286.5428571429, 8.3653968194, 1.2701949694, 4)),
        ({"strata": ["stratum", "employed"]}, (278.2547619048, 6.5222426346, 2.6481429103, 50)),
        (
            {"strata": None, "cluster": ["stratum", "psu"]},
            (278.2547619048, 7.7222684201, 3.7122507463, 29),
        ),
        ({"fpc": "M", "statistic": "total"}, (2337340, 56332.814985, 2.7997022866, 27)),
    ],
)
def test_estimates_errors_design_effects_and_degrees_of_freedom(options, expected):
    assert figures(of_homes(**options)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("statistic", "no", "yes"),
    [
        (
            "mean",
            (290.0224719101, 10.0902581375, 2.5018278656, 25),
            (269.5991735537, 8.1838942081, 2.67440836, 25),
        ),
        (
            "total",
            (1032480, 133487.69525, 34.548989161, 25),
            (1304860, 119676.69628, 24.413844168, 25),
        ),
    ],
)
def test_groups(statistic, no, yes):
    groups = of_homes(by="employed", statistic=statistic).groups
    assert list(groups) == ["no", "yes"]
    assert figures(groups["no"]) + figures(groups["yes"]) == pytest.approx(no + yes, rel=1e-9)


def test_a_domain_in_one_cluster_has_no_interval():
    found = of_homes(domain={"one": "yes"})
    assert np.isnan([*found.interval(), *found.interval(method="robust")]).all()
    assert "rests on 1 cluster" in said(found)


def test_proportions_are_those_of_svyciprop():
    rare = of_homes(y="rare", statistic="proportion")
    assert rare.interval() == pytest.approx((0.00113170156628, 0.0429531918341), rel=1e-9)
    assert rare.interval(method="t")[0] == 0
    part = of_homes(y="employed", statistic="proportion", domain={"stratum": ["South", "West"]})
    assert part.interval() == pytest.approx((0.504103672576, 0.703621467801), rel=1e-9)
    assert 'statistic="proportion"' in said(of_homes(y="rare"))


def test_all_yes_is_one_with_the_interval_of_kishs_size():
    design = sc.design("rao-sampford", SCHOOLS, 40)
    sample = design.draw(1, steps=False)
    weights = design.table(sample).weight
    for estimator in (None, "regression", "ratio"):
        found = design.estimate(sample, estimator, y=["Yes"] * 40, statistic="proportion")
        low = 0.025 ** ((weights**2).sum() / weights.sum() ** 2)
        assert (found.value, *found.interval()) == pytest.approx((1, low, 1))


def test_a_proportion_of_a_large_population_has_clopper_and_pearsons_interval():
    found = sc.estimate({"y": [0] * 20, "w": [50] * 20}, "y", "w", statistic="proportion")
    assert found.interval() == pytest.approx(stats.binomtest(0, 20).proportion_ci())


def test_a_census_has_no_width():
    found = sc.design("srs", [1] * 4, 4).estimate(range(4), y=[1, 0, 0, 0], statistic="proportion")
    assert found.interval() == (0.25, 0.25)
    design = sc.design(
        "srs", sc.Population([1] * 5 + [9, 9], columns={"big": [0] * 5 + [1, 1]}), 4, certain_from=9
    )
    giants = design.estimate([5, 6, 0, 1], y=[7, 8, 1, 2], domain={"big": 1})
    assert (giants.interval(method="robust"), giants.warnings) == ((15, 15), ())


def test_blank_weights_are_a_question():
    with pytest.raises(Ambiguous, match="blank_weights='zero'"):
        of_homes(y="sub_y", weight="sub_w")
    found = of_homes(y="sub_y", weight="sub_w", blank_weights="zero")
    assert figures(found)[:2] == pytest.approx((278.9607, 8.188438), rel=1e-6)


@pytest.mark.parametrize(
    ("options", "error", "freedom"),
    [
        ({"lonely": "certainty"}, 7.8470201961, 26),
        ({"lonely": "adjust"}, 7.8696125973, 26),
        # From survey 4.5. For a total, 4.1.1 measures the cluster against zero, and gives 85,020.
        ({"lonely": "adjust", "statistic": "total"}, 70220.879270, 26),
        ({"domain": {"stratum": "North"}}, 9.807999188, 9),
    ],
)
def test_a_stratum_with_one_cluster(options, error, freedom):
    found = of_homes(INPUTS / "lonely.csv", **options)
    assert figures(found)[1::2] == pytest.approx((error, freedom), rel=1e-9)
    assert 'lonely="certainty" or "adjust"' in said(of_homes(INPUTS / "lonely.csv"))


def test_the_finite_population_correction_as_a_count_or_a_fraction():
    table = pd.read_csv(INPUTS / "fpc.csv").assign(f=lambda rows: 10 / rows.N)
    for fpc in ("N", "f"):
        found = sc.estimate(table, "y", "w", strata="class", fpc=fpc)
        assert figures(found) == pytest.approx((3873, 136.04860242657, 0.03714357693, 18), rel=1e-9)
    for change, cause in (
        ({"N": 5}, "where 10 were drawn"),
        ({"N": None}, "empty|blank"),
        ({"class": "a"}, "which column holds the strata"),
    ):
        with pytest.raises(sc.BadInput, match=cause):
            sc.estimate(table.assign(**change), "y", "w", strata="class", fpc="N")


@pytest.mark.parametrize("whole", [1, 3])
def test_a_stratum_that_is_taken_whole_adds_no_variance(whole):
    strata, y = ["a"] * 20 + ["b"] * whole, np.arange(20.0 + whole) ** 2
    design = sc.design(
        "srs",
        sc.Population([1] * len(y), y),
        5 + whole,
        strata=strata,
        allocation={"a": 5, "b": whole},
    )
    sample = design.draw(1)
    found, own = (
        sc.estimate(design.table(sample), "y", "weight", strata="stratum"),
        design.estimate(sample),
    )
    assert (found.variance * 0.75, found.degrees_of_freedom) == pytest.approx((own.variance, 4))


@pytest.mark.parametrize("missing", [False, True])
@pytest.mark.parametrize("statistic", ["total", "mean", "proportion"])
def test_with_the_correction_a_table_gives_what_its_design_gives_in_every_group(statistic, missing):
    design = sc.design("srs", SCHOOLS, 300, strata="type")
    sample = design.draw(1, steps=False)
    table = design.table(sample).assign(poor=lambda rows: 1.0 * (rows.meals > 50))
    table = table.assign(band=table.api99 // 250).drop(columns=["county"])
    table.loc[table.index[::5] if missing else [], "poor"] = np.nan
    request = {"y": "poor", "statistic": statistic, "by": "band", "missing": "reweight"}
    one = design.estimate(sample, collected=table, **request).groups
    other = sc.estimate(table, weight="weight", strata="stratum", fpc="pi", **request).groups
    assert list(one) == list(other) == ["1", "2", "3"]
    for name, found in one.items():
        assert found.interval(method="robust") == pytest.approx(
            other[name].interval(method="robust")
        )
        assert figures(found) == pytest.approx(figures(other[name]), nan_ok=True)


def test_a_designs_groups_are_its_domains_and_add_up():
    design = sc.design("rao-sampford", TOWNS, 40)
    sample = design.draw(1)
    found = design.estimate(sample, by="REG")
    assert sum(one.value for one in found.groups.values()) == pytest.approx(found.value)
    assert "no unit from the group 7" in said(found)
    alone = design.estimate(sample, domain={"REG": 2})
    assert (figures(alone), alone.warnings) == (
        figures(found.groups["2"]),
        found.groups["2"].warnings,
    )


def test_the_answers_overrule_the_frame_and_say_so():
    design = sc.design("srs", sc.Population([1] * 6, columns={"side": list("aaabbb")}), 3)
    table = pd.DataFrame({"label": [1, 2, 4], "y": [1, 2, 4], "side": list("abb")})
    found = design.estimate([0, 1, 3], y="y", collected=table, domain={"side": "b"})
    assert found.value == 12
    assert "disagree on 'side' for 1 unit" in said(found)
    with pytest.raises(sc.BadInput, match=r"no column 'sid'.*side"):
        design.estimate([0, 1, 3], y="y", collected=table.drop(columns="side"), by="sid")


def test_too_many_groups_are_refused():
    with pytest.raises(sc.TooLarge, match="501 groups"):
        sc.estimate({"y": range(501), "w": [2] * 501}, "y", "w", by="y")


def test_a_textbooks_sample_needs_only_its_weights_or_its_population_size():
    table = pd.read_csv(INPUTS / "fpc.csv")
    for options in (
        {"weight": "w", "fpc": True},
        {"fpc": "N"},
        {"population": {"small": 20, "Large": 11}},
    ):
        found = sc.estimate(table, "y", strata="class", **options)
        assert figures(found)[:2] == pytest.approx((3873, 136.04860242657))
    mixed_up = sc.estimate(table, "y", "N", strata="class", fpc="N")
    assert "weights add up to 310, but the population size that was given is 31" in said(mixed_up)
    with pytest.raises(sc.BadInput, match="stratum large is not given"):
        sc.estimate(table, "y", strata="class", population={"small": 20})
    y = table.y[:10]
    found = sc.estimate({"y": y}, "y", population=50)
    assert (found.value, found.variance) == pytest.approx(
        (50 * y.mean(), 50**2 * 0.8 * y.var() / 10)
    )
    for options, cause in (
        ({}, "weights"),
        ({"population": 50, "strata": "class"}, "without strata"),
        ({"population": 5}, "20 were drawn"),
    ):
        with pytest.raises(sc.BadInput, match=cause):
            sc.estimate(table, "y", **options)


def test_a_frames_blank_or_failed_cell_never_leaves_a_domain_in_silence():
    frame = sc.Population([1] * 6, columns={"side": ["a", "", "b", "a", "#REF!", "b"]})
    design, request = sc.design("srs", frame, 3), {"y": [1, 2, 3], "domain": {"side": "a"}}
    assert "'side' has no answer for 1 unit" in said(design.estimate([0, 1, 3], **request))
    with pytest.raises(sc.BadInput, match="'#REF!' for unit 5, an error cell"):
        design.estimate([0, 4, 3], **request)


def test_strata_that_differ_only_in_spelling_are_named():
    table = {"y": [1, 2, 3, 5], "w": [2] * 4, "s": ["East", "East", "east", "east"]}
    assert "'East' and 'east' in the column 's'" in said(sc.estimate(table, "y", "w", strata="s"))


def test_one_answer_gives_a_proportion_the_interval_of_one_trial_unless_it_is_a_cluster():
    table = {"y": [1, 0, 1, 1], "w": [9] * 4, "g": list("aaab")}
    found = sc.estimate(table, "y", "w", statistic="proportion", domain={"g": "b"})
    assert found.interval() == pytest.approx(stats.binomtest(1, 1).proportion_ci())
    assert "rests on 1 row" in said(found)
    assert np.isnan(
        of_homes(y="employed", statistic="proportion", domain={"one": "yes"}).interval()
    ).all()


def test_an_overall_mean_outside_all_the_groups_means_is_explained_and_no_other():
    sizes, y = (
        np.array([12, 30, 45, 8, 60, 25, 18, 52]),
        np.array([40, 95, 160, 22, 210, 70, 66, 170]),
    )
    region = np.array(list("NNNNSSSS"))
    design = sc.design("brewer", sc.Population(sizes, y, columns={"Region": region}), 4)
    sides = set()
    for seed in range(30):
        units = design.draw(seed).units
        w, own = 1 / design.target[units], region[units]
        means = [np.average(y[units][own == one], weights=w[own == one]) for one in set(own)]
        overall = w @ y[units] / 8
        found = design.estimate(units, statistic="mean", by="Region")
        assert found.value == pytest.approx(overall)
        for side, holds in (("below", overall < min(means)), ("above", overall > max(means))):
            assert (f"is {side} the mean of every group" in said(found)) == holds
            sides.add((side, holds))
        assert "every group" not in said(design.estimate(units, by="Region"))
    assert {("below", True), ("below", False)} <= sides


def test_a_count_of_few_units_says_that_it_leaves_out_the_certain_ones():
    table = {"y": [1, 4, 9, 2, 3, 5], "w": [1, 5, 5, 5, 5, 5], "g": list("aaabbb")}
    groups = sc.estimate(table, "y", "w", by="g").groups
    assert "rests on 2 rows drawn by chance," in said(groups["a"])
    assert "rests on 3 rows," in said(groups["b"])
