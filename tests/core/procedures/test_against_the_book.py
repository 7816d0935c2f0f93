"""Where the catalogue and the book's own labels differ, the procedures show why."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.catalogue import find


def test_those_that_section_3_3_rules_out_are_not_generally_applicable():
    assert not any(find(number).general for number in (6, 41, 44, 47, 48))


def test_hanuravs_scheme_is_given_for_two_units_and_always_works_for_them():
    rng = np.random.default_rng(1)
    for _ in range(30):
        design = sc.design(18, rng.lognormal(0, 1.5, 6), 2)
        np.testing.assert_allclose(design.joint_inclusion().values.sum(axis=1), 2 * design.target)
    with pytest.raises(sc.NotApplicable, match="exactly two units"):
        sc.design(18, sc.example("book-9"), 3)


def test_rajs_programme_meets_the_target_beyond_two_units():
    design = sc.design(20, sc.example("book-9"), 3)
    np.testing.assert_allclose(design.inclusion().values, design.target)


def test_demings_hits_are_on_target_but_its_inclusion_probabilities_are_below():
    design = sc.design(32, sc.example("book-9"), 2)
    hits = sum(p * np.bincount(s, minlength=9) for s, p in design.sample_space().items())
    np.testing.assert_allclose(hits, design.target)
    assert (design.inclusion().values < design.target).all()
