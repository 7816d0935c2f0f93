"""Not asked, not answered and "Don't know" are different things, and take-all units are a class of their own."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.errors import Ambiguous

INPUTS = Path(__file__).parent / "inputs"
TOWNS = sc.example("mu284")
GIANT = sc.design("srs", [1] * 10 + [100], 5, certain_from=100)
EMPLOYED = {"domain": {"employed": "yes"}, "missing": "reweight"}


def said(found):
    return " ".join(found.warnings)


def test_those_who_were_not_asked_get_no_wage():
    assert sc.estimate(INPUTS / "skip_pattern.csv", "wage", "w", **EMPLOYED).value == 8_000
    found = sc.estimate(INPUTS / "households.csv", "wage", "w", strata="stratum", **EMPLOYED)
    assert (found.value, found.warnings) == (1_304_860, ())


def test_a_design_does_the_same():
    table = pd.read_csv(INPUTS / "skip_pattern.csv").assign(label=range(1, 9))
    found = sc.design("srs", [1] * 80, 8).estimate(range(8), y="wage", collected=table, **EMPLOYED)
    assert found.value == pytest.approx(8_000)


def test_blanks_that_another_column_explains_are_named():
    found = sc.estimate(INPUTS / "skip_pattern.csv", "wage", "w", missing="reweight")
    assert "None of the 4 units whose 'employed' is 'no'" in said(found)
    assert "domain={'employed': ['yes']}" in said(found)
    at_random = sc.estimate(INPUTS / "households.csv", "wage_gaps", "w", **EMPLOYED)
    assert "never asked" not in said(at_random)


def test_a_take_all_unit_does_not_stand_in_for_small_ones():
    found = GIANT.estimate([10, 0, 1, 2, 3], y=[1000, None, None, 1, 1], missing="reweight")
    table = {"y": [1000, None, None, 1, 1], "w": [1, 2.5, 2.5, 2.5, 2.5]}
    assert found.value == sc.estimate(table, "y", "w", missing="reweight").value == 1010


def test_a_take_all_unit_without_an_answer_is_named_and_guessed_from_its_like():
    design = sc.design("srs", [1] * 10 + [100, 200, 400], 7, certain_from=100)
    units = [10, 11, 12, 0, 1, 2, 3]
    found = design.estimate(units, y=[900, 2100, None, 5, 6, 7, 6], missing="reweight")
    assert found.value == pytest.approx(3000 / 300 * 700 + 60)
    assert "No answer came from unit 13, taken for certain" in said(found)
    score = design.estimate(units, y=[5, 7, None, 5, 6, 7, 6], missing="reweight")
    assert score.value == pytest.approx(18 + 60)  # such a y does not follow the size
    alone = GIANT.estimate([10, 0, 1, 2, 3], y=[None, 2, 4, 2, 4], missing="reweight")
    assert alone.value == pytest.approx(300 + 30)
    assert "based on the smaller units that answered, scaled to its size" in said(alone)


def test_nothing_stands_in_where_only_take_all_units_answered():
    design = sc.design("srs", [1] * 10 + [100, 200], 4, certain_from=100)
    with pytest.raises(sc.BadInput, match="None of the units drawn by chance"):
        design.estimate([10, 11, 0, 1], y=[5, 9, None, None], missing="reweight")


@pytest.mark.slow
def test_a_quarter_missing_leaves_no_bias_beside_the_giants():
    design, rng = sc.design("rao-sampford", TOWNS, 40), np.random.default_rng(1)
    errors = []
    for units in design.draw_many(400, rng):
        answered = (rng.random(40) < 0.75) | (design.target[units] == 1)
        found = design.estimate(
            units, y=np.where(answered, TOWNS.y[units], np.nan), missing="reweight"
        )
        errors.append(found.value / 69_605 - 1)
    assert abs(np.mean(errors)) < 0.003
    assert np.std(errors) == pytest.approx(0.019, abs=0.002)


def test_a_domain_that_only_the_answers_tell_is_unbiased_over_every_sample_and_response():
    """A unit that did not answer may belong to it too."""
    table = pd.DataFrame({"label": range(1, 7), "y": [3, 9, 4, 15, 8, 20], "kind": list("aaaaab")})
    design, request = sc.design("srs", [1] * 6, 4), {"domain": {"kind": "a"}, "missing": "reweight"}
    totals = [
        design.estimate(units, y="y", collected=table.iloc[list(kept)], **request).total
        for units in design.sample_space()
        for kept in itertools.combinations(units, 3)
    ]
    assert np.mean(totals) == pytest.approx(39)


def test_a_filter_and_a_group_are_reweighted_one_after_the_other():
    table = {
        "employed": ["yes", "yes", "yes", "no", "no", None],
        "job": ["a", "b", None, None, None, None],
        "wage": [10, 30, None, None, None, None],
        "w": [5] * 6,
    }
    found = sc.estimate(
        table, "wage", "w", domain={"job": "a", "employed": "yes"}, missing="reweight"
    )
    assert found.value == pytest.approx(5 * 10 * (6 / 5) * (3 / 2))


def test_a_unit_that_gave_y_but_not_its_domain_is_named():
    table = {"job": ["a", "a", None, "b"], "y": [1, 2, 3, 4], "w": [5] * 4}
    found = sc.estimate(table, "y", "w", domain={"job": "a"}, by="job")
    assert found.value == 15
    assert "'job' has no answer for 1 unit (row 3)" in said(found)
    groups = sc.estimate(table, "y", "w", by="job").groups
    assert {name: one.value for name, one in groups.items()} == {
        "a": 15,
        "b": 20,
        "(no answer)": 15,
    }


@pytest.mark.parametrize("owns", [["Yes", "no", "Don't know", "YES"], [1, 0, 99, 1]])
def test_dont_know_is_no_answer_by_every_way_in(owns):
    request = {"statistic": "proportion", "no_answer": ["Don't know", 99], "missing": "reweight"}
    table = pd.DataFrame({"label": range(1, 5), "owns": owns, "w": 99})
    design = sc.design("srs", sc.Population([1] * 8, columns={"owns": owns * 2}), 4)
    for found in (
        sc.estimate(table, "owns", "w", **request),
        design.estimate(range(4), y="owns", collected=table, **request),
        design.estimate(range(4), y="owns", **request),
        design.estimate(range(4), y=owns, **request),
        design.estimate(range(4), y=dict(enumerate(owns, 1)), **request),
    ):
        assert (found.value, found.answers) == (pytest.approx(2 / 3), 3)


def test_until_then_it_is_a_question():
    with pytest.raises(Ambiguous, match="Don't know"):
        sc.estimate({"y": ["yes", "no", "Don't know", "yes"], "w": [2] * 4}, "y", "w")


def test_an_answer_for_each_hit_is_no_conflict():
    villages = sc.read_population(INPUTS / "villages.csv", "households", label="village")
    design = sc.design("systematic", villages, 30, minimum_replacement=True)
    sample, table = design.draw(uniforms=[0.37]), pd.read_csv(INPUTS / "cluster_results.csv")
    found = design.estimate(sample, y="covered", collected=table)
    hits = dict(zip(villages.labels, design.expected_hits, strict=True))
    terms = table.covered / table.village.map(hits)
    assert found.value == pytest.approx(5805.526, abs=1e-3)
    assert found.variance == pytest.approx(30 * terms.var())
    assert "more than once" not in said(found)
    with pytest.raises(sc.BadInput, match="drawn 3 times, and has 4 answers"):
        design.estimate(sample, y="covered", collected=pd.concat([table, table.iloc[[5]]]))
    with pytest.raises(sc.BadInput, match="no answer for V10"):
        design.estimate(sample, y="covered", collected=table.drop(5))


def test_another_samples_answers_are_refused_and_a_register_is_not():
    design = sc.design("rao-sampford", TOWNS, 40)
    sample = design.draw(1)
    for seed in range(2, 12):
        other = design.table(design.draw(seed, steps=False))
        with pytest.raises(sc.BadInput, match="wrong file"):
            design.estimate(sample, y="RMT85", collected=other, missing="reweight")
    register = design.estimate(sample, y="RMT85", collected=TOWNS.columns)
    assert register.value == pytest.approx(design.estimate(sample).value)


@pytest.mark.parametrize(("key", "n"), [("rao-sampford", 170), ("srs", 190), ("poisson", 200)])
def test_so_are_those_of_a_large_sample_that_shares_most_of_its_units(key, n):
    design = sc.design(key, TOWNS, n)
    sample = design.draw(1)

    def estimate(table):
        return design.estimate(sample, y="RMT85", collected=table, missing="reweight")

    for seed in range(2, 12):
        other = design.table(design.draw(seed, steps=False)).sample(frac=0.7, random_state=seed)
        with pytest.raises(sc.BadInput, match="wrong file"):
            estimate(other)
    own, extra = design.table(sample).iloc[::2], TOWNS.columns.drop(index=sample.units).iloc[:6]
    found = estimate(pd.concat([own, extra]))
    assert found.value == estimate(own).value
    assert "belong to the same sample" in said(found)


def test_a_dataframe_too_wide_to_read_whole_is_still_searched_for_who_was_asked():
    table = pd.read_csv(INPUTS / "skip_pattern.csv").assign(label=range(1, 9))
    table = table.join(pd.DataFrame(np.zeros((8, 1_200))).add_prefix("q"))
    assert "never asked" in said(sc.estimate(table, "wage", "w", missing="reweight"))
    design = sc.design("srs", [1] * 80, 8)
    found = design.estimate(range(8), y="wage", collected=table, label="label", **EMPLOYED)
    assert found.value == pytest.approx(8_000)
