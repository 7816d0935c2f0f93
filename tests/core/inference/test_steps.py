"""An estimate's steps add up to the estimate, and the arithmetic that they show is right."""

import copy
import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.inference.working import kinds
from tests.arithmetic import assert_arithmetic_holds
from tests.helpers import KEYS, design_of, design_or_none

TOWNS = sc.example("mu284")


def of_kind(found, kind):
    return [step for step in found.steps if isinstance(step, kind)]


def assert_adds_up(found):
    for step in found.steps:
        assert not re.search(r"\b(nan|inf)\b|\$", step.sentence + step.formula), step
        assert step.formula
        assert_arithmetic_holds(step.formula)
    if math.isnan(found.value):
        assert "no estimate" in found.steps[0].sentence
        return
    pieces = [step.value for step in of_kind(found, kinds.Stretch)]
    assert math.fsum(pieces) == pytest.approx(found.total, abs=1e-11 * np.abs(pieces).sum())
    assert of_kind(found, kinds.PiecesAdded)[-1].value == found.value
    terms = [step.value for step in of_kind(found, kinds.VarianceTerm)]
    bars = of_kind(found, kinds.ErrorBar)
    if math.isnan(found.variance):
        assert not terms
        assert "no standard error" in bars[0].sentence
        return
    rounding = 1e-9 * np.abs(terms).sum() + 1e-13 * found.total**2
    assert math.fsum(terms) == pytest.approx(found.variance * found.divisor**2, abs=rounding)
    if found.variance > 1e-24 * found.value**2 and found.interval()[0] < found.interval()[1]:
        assert bars[0].value == math.sqrt(found.variance)
        assert bars[1].limits == found.interval()


def every_estimate(design, seed):
    sample = design.draw(seed, steps=False)
    for estimator in design.selection.valid_estimators():
        for variance in design.selection.valid_variances(estimator):
            yield design.estimate(sample, estimator.key, variance=variance.key, rng=seed)


@pytest.fixture
def every_term(monkeypatch):
    """No remainder is then left to make up a difference."""
    monkeypatch.setattr(kinds, "ALL_SHOWN", 10_000)


@pytest.mark.slow
def test_every_estimator_and_variance_estimator_term_by_term(every_term):
    seen = set()
    nine = sc.example("book-9")
    twelve = sc.Population(TOWNS.size[:12], TOWNS.y[:12], columns={"h": [0, 1, 2] * 4})
    designs = [design_of(procedure) for procedure in sc.procedures()]
    designs += [design_or_none(key, nine, 4) for key in KEYS]
    designs += [design_or_none(key, twelve, 6, strata="h") for key in KEYS]
    designs += [sc.design("brewer", twelve, 3, strata="h", allocation=(1, 1, 1))]
    designs += [sc.two_stage(twelve, "h", "brewer", 2, "srs", 2)]
    for seed, design in enumerate(filter(None, designs)):
        for found in every_estimate(design, seed) if design.population.y is not None else ():
            assert_adds_up(found)
            assert not any("same way" in step.sentence for step in found.steps)
            if of_kind(found, kinds.VarianceTerm):
                seen |= {("total", found.estimator), ("variance", found.variance_estimator)}
    assert seen == {("total", key) for key in ESTIMATORS} | {("variance", key) for key in VARIANCES}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("brewer", "srs", {}),
        ("rao-sampford", "brewer", {"strata": "REG"}),
        ("systematic", "systematic", {}),
        ("multinomial", "srs", {}),
        ("rao-hartley-cochran", "rao-hartley-cochran", {}),
        ("poisson", "poisson", {}),
        ("pareto", "multinomial", {}),
    ],
)
def test_two_stages(first, second, options, every_term):
    towns = TOWNS.using(size="P75")
    if options:  # one cluster straddles two regions
        regions = pd.Series(towns.table["REG"]).groupby(towns.table["CL"]).transform("min")
        options = {"strata": regions.to_numpy()}
    design = sc.two_stage(towns, "CL", first, 18, second, 3, **options)
    for found in every_estimate(design, 3):
        assert_adds_up(found)


def test_by_hand_from_the_joint_probabilities():
    design = sc.design("rao-sampford", sc.example("book-9"), 3)
    units, y, joint = [1, 4, 7], design.population.y, design.joint_inclusion().values
    found, pi = design.estimate(units), np.diagonal(joint)
    t = y / pi
    assert [step.value for step in of_kind(found, kinds.Stretch)] == pytest.approx(t[units])
    terms = of_kind(found, kinds.VarianceTerm)
    for step, (k, j) in zip(terms, [(1, 4), (1, 7), (4, 7)], strict=True):
        assert step.value == pytest.approx((pi[k] * pi[j] / joint[k, j] - 1) * (t[k] - t[j]) ** 2)
        assert step.pair_map.sampled[step.lit].tolist() == [[k, j]]
        assert step.pair_map.joint[k, j] == pytest.approx(joint[k, j])
    assert [step.line for step in found.steps] == [1] * 4 + [2] * (len(found.steps) - 7) + [3, 4, 5]
    assert found.steps[-1].truth == y.sum()


@pytest.mark.parametrize("key", ["rao-sampford", "srs", "systematic", "poisson", "multinomial"])
@pytest.mark.parametrize("structure", [{}, {"strata": "REG"}, {"strata": "CL"}])
def test_a_large_sample_shows_a_few_terms_and_sums_the_rest(key, structure):
    design = sc.design(key, TOWNS, 120, **structure)
    found = design.estimate(design.draw(1, steps=False))
    assert_adds_up(found)
    assert len(found.steps) <= 26
    assert any(step.sentence.startswith("The other") for step in of_kind(found, kinds.Stretch))


@pytest.mark.parametrize("estimator", ["horvitz-thompson", "ratio", "regression"])
@pytest.mark.parametrize("statistic", ["total", "mean", "proportion"])
@pytest.mark.parametrize("domain", [None, {"REG": [1, 2, 3]}])
def test_means_domains_groups_and_missing_answers(estimator, statistic, domain):
    design = sc.design("brewer", TOWNS, 60, strata=sc.size_strata(TOWNS, 3))
    sample = design.draw(2, steps=False)
    y = (TOWNS.y > 150) * 1.0 if statistic == "proportion" else TOWNS.y
    for blanks in (0, 4):
        answers = y[sample.units].copy()
        if blanks:
            answers[::blanks] = np.nan
        found = design.estimate(
            sample,
            estimator,
            y=answers,
            statistic=statistic,
            domain=domain,
            by="REG",
            missing="reweight",
        )
        for one in (found, *found.groups.values()):
            assert_adds_up(one)
            assert all(step.line < 5 for step in one.steps)


def test_the_truth_is_that_of_the_statistic_and_the_domain():
    design = sc.design("srs", TOWNS, 80)
    sample, north = design.draw(1, steps=False), np.array(TOWNS.table["REG"]) == 2
    found = design.estimate(sample, statistic="mean", by="REG")
    assert found.steps[-1].truth == pytest.approx(TOWNS.y.mean())
    assert found.groups["2"].steps[-1].truth == pytest.approx(TOWNS.y[north].mean())
    coded = design.estimate(sample, no_answer=[6720], missing="reweight")
    assert all(step.line < 5 for step in coded.steps)


@pytest.mark.parametrize("statistic", ["total", "mean"])
@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"strata": "h", "fpc": "N"},
        {"strata": "h", "cluster": "c"},
        {"strata": "alone", "lonely": "adjust"},
        {"strata": "alone", "lonely": "certainty"},
        {"strata": "alone"},
        {"strata": "h", "domain": {"c": [0, 1]}},
    ],
)
def test_from_a_table(layout, statistic, every_term):
    rng = np.random.default_rng(5)
    table = {"y": rng.integers(1, 90, 24) * 1.0, "w": rng.integers(2, 9, 24), "N": [40] * 24}
    table |= {"h": [0, 1, 2] * 8, "c": [0, 1, 2, 3] * 6, "alone": [0] + [1] * 23}
    assert_adds_up(sc.estimate(table, "y", "w", statistic=statistic, **layout))
    table["y"][[3, 8]] = np.nan
    assert_adds_up(sc.estimate(table, "y", "w", statistic=statistic, missing="reweight", **layout))


def test_hits_with_answers_of_their_own():
    design = sc.design("multinomial", sc.example("book-4"), 4)
    assert_adds_up(design.estimate([3, 3, 1, 2], y=[10, 14, 5, 7]))


@pytest.mark.parametrize(
    ("key", "n", "units", "said"),
    [
        ("srs", 4, [0, 1, 2, 3], "Nothing was left to chance"),
        ("srs", 1, [2], "only one draw is left to chance in the sample"),
        ("poisson", 2, [], "No unit was drawn"),
    ],
)
def test_samples_with_little_to_work_on(key, n, units, said):
    found = sc.design(key, sc.example("book-4"), n).estimate(units)
    assert_adds_up(found)
    assert any(said in step.sentence for step in found.steps)


def test_a_copy_of_an_estimate_keeps_its_steps():
    design = sc.design("brewer", TOWNS, 30)
    found = design.estimate(design.draw(1), by="REG")
    for again in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert [step.sentence for step in again.steps] == [step.sentence for step in found.steps]
        assert again.groups["2"].steps[0].formula == found.groups["2"].steps[0].formula


def test_the_steps_do_not_follow_later_changes_to_the_callers_arrays():
    design, units, y = sc.design("brewer", TOWNS, 5), np.arange(5), np.arange(1.0, 6.0)
    table = {"y": y.copy(), "w": y + 1}
    both = design.estimate(units, y=y), sc.estimate(table, "y", "w")
    for values in (units, y, *table.values()):
        values += 7
    for found in both:
        assert_adds_up(found)


def test_what_rounding_leaves_is_shown_as_zero():
    nine = sc.example("book-9")
    design = sc.design("brewer", nine.using(y=nine.size * 0.7), 3)
    table = {"y": [200, 310, None, 150, 260, None], "w": [10, 12.5, 12.5, 30, 25, 12.5]}
    cases = [design.estimate([1, 4, 7], key) for key in ("horvitz-thompson", "regression", "ratio")]
    cases.append(sc.design("cube", nine, 3).estimate([1, 4, 7]))
    on_a_line = sc.Population(TOWNS.size[:24], TOWNS.size[:24] * 0.7 + 3)
    for exact in (
        sc.design("srs", on_a_line, 8, strata=[0, 1] * 12),
        sc.two_stage(on_a_line, [0, 1, 2, 3, 4, 5] * 4, "brewer", 3, "srs", 2),
    ):
        cases.append(exact.estimate(exact.draw(1), "regression"))
    for found in (*cases, sc.estimate(table, "y", "w", statistic="mean", missing="reweight")):
        assert_adds_up(found)
        assert not any(
            re.search(r"e-\d|10\^\{-", step.sentence + step.formula) for step in found.steps
        )


def test_a_miss_is_not_put_down_to_luck_if_the_estimate_has_a_warning():
    design, units = sc.design("rao-sampford", sc.example("book-9"), 3), [4, 6, 8]
    sound, doubtful = (design.estimate(units, key) for key in (None, "ratio"))
    assert (bool(sound.warnings), bool(doubtful.warnings)) == (False, True)
    assert sound.steps[-1].sentence.endswith("only 1 sample out of 20.")
    assert "comes with a warning" in doubtful.steps[-1].sentence


def test_the_variance_says_that_it_leaves_out_take_all_units_only_where_it_does():
    def says_so(found):
        return any("they add nothing" in step.sentence for step in found.steps)

    sizes, y = [10, 15, 20, 25, 30, 35, 40, 45, 60, 120], np.array([66.0, 131, 190, 345])
    design, units = sc.design("brewer", sizes, 4), [2, 6, 8, 9]
    found, pi = design.estimate(units, y=y, variance="hajek"), design.target[units]
    t, left_out = (y / pi)[:3], 1 - pi[:3]
    by_hand = 3 / 2 * left_out @ (t - left_out @ t / left_out.sum()) ** 2
    assert found.variance == pytest.approx(by_hand, rel=1e-12)
    assert says_so(found)
    assert not says_so(sc.design("brewer", sizes, 3).estimate(units[:3], y=y[:3]))
    # A bare table has them in the same stratum as the rest, so they do add to its variance.
    assert not says_so(sc.estimate({"y": y, "weight": 1 / pi}, "y", "weight"))


def test_strata_name_their_pairs_and_count_their_degrees_of_freedom():
    population = sc.Population(
        [2, 2, 3, 4, 4, 2, 3, 4, 5, 60, 6], [3, 5, 4, 9, 8, 1, 7, 6, 9, 70, 8]
    )
    design = sc.design("brewer", population, 7, strata=[0] * 5 + [1] * 6, allocation={0: 3, 1: 4})
    said = " ".join(step.sentence for step in design.estimate([0, 2, 4, 5, 7, 8, 9]).steps)
    assert "3 terms: for units 6 and 8; units 6 and 9; units 8 and 9." in said
    # Unit 10 is taken for certain.
    assert "4 degrees of freedom (6 draws by chance, less one in each of 2 strata)" in said
