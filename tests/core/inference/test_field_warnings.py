"""A y from the field is warned of as the same y in the frame would be, and a sound design is left in peace."""

import re

import numpy as np
import pytest

import sampling_core as sc

TOWNS, STATES = sc.example("mu284"), sc.example("us-states")


def share_warned(procedure, population, n, y, estimator=None, *, bare):
    frame = sc.Population(population.size) if bare else population
    design, values = sc.design(procedure, frame, n), np.asarray(population.table[y])
    found = [
        design.estimate(units, estimator, y=values[units]) for units in design.draw_many(30, 1)
    ]
    return np.mean([bool(one.warnings) for one in found])


@pytest.mark.parametrize("bare", [False, True], ids=["with the frame's columns", "sizes alone"])
@pytest.mark.slow
def test_intervals_that_fail_are_warned_of_and_others_are_not(bare):
    assert share_warned("srs", TOWNS, 40, "RMT85", "weighted-ratio", bare=bare) > 0.8
    assert share_warned("pareto", STATES, 10, "area", bare=bare) > 0.6
    assert share_warned("rao-sampford", TOWNS, 40, "RMT85", bare=bare) < 0.25
    assert share_warned("srs", TOWNS, 40, "SS82", bare=bare) < 0.25


def test_the_warning_names_the_column_that_it_rests_on_and_the_units_that_were_missed():
    design, units = sc.design("srs", TOWNS, 40), np.arange(150, 190)
    (words, *_) = design.estimate(units, "weighted-ratio", y=1.03 * TOWNS.y[units]).warnings
    assert "the frame's column 'RMT85'" in words
    assert "114" in words


def test_advice_to_use_the_skew_aware_interval_says_how_often_that_one_misses():
    design, y = sc.design("srs", TOWNS, 20), np.asarray(TOWNS.table["REV84"])
    sample = design.draw(1)
    (words,) = design.estimate(sample, y=y[sample.units]).warnings
    usual, robust = map(int, re.findall(r"about (\d+)", words))
    known = sc.design("srs", sc.Population(TOWNS.size, y), 20)
    row = sc.simulate(known, 10_000, 1).summary().iloc[0]
    assert usual == pytest.approx(100 * (1 - row.coverage), abs=2.5)  # it is given in fives
    assert robust == pytest.approx(100 * (1 - row.robust_coverage), abs=1)


def test_answers_that_are_the_sizes_are_warned_of():
    design = sc.design("rao-sampford", TOWNS, 40)
    assert "no width" in design.estimate(design.draw(1), y="P75").warnings[-1]


def test_a_table_alone_names_an_answer_that_outweighs_the_rest():
    found = sc.estimate({"y": [*range(30), 900], "w": [10] * 31}, "y", "w")
    assert "most of all for row 31" in found.warnings[0]
    low, high = found.interval(method="robust")
    assert low == found.interval()[0]
    assert high > found.interval()[1]


@pytest.mark.slow
def test_poisson_sampling_in_strata_has_an_interval_by_default():
    row = sc.simulate(sc.design("poisson", TOWNS, 40, strata="REG"), 2_000, 1).summary().iloc[0]
    assert (row.name, row.undefined_variances) == ("weighted-ratio", 0)
    assert row.coverage > 0.93
