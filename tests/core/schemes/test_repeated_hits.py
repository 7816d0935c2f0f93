from pathlib import Path

import numpy as np
import pytest

import sampling_core as sc
from tests.core.schemes.composed import (
    check_draws,
    check_estimates,
    check_probabilities,
    population,
)

INPUTS = Path(__file__).parents[1] / "designs/inputs"
KEYS = ["systematic", "random-systematic", "grundy", "chromy"]


@pytest.mark.filterwarnings("ignore:Other rows add up")
def test_a_village_may_be_hit_twice():
    design = sc.design(
        "systematic", sc.read_population(INPUTS / "villages.csv"), 5, minimum_replacement=True
    )
    assert design.draw(uniforms=[0.25]).units.tolist() == [0, 1, 1, 3, 4]


def test_more_hits_than_units():
    camps = sc.read_population(INPUTS / "few_camps.csv")
    design = sc.design("systematic", camps, 30, minimum_replacement=True)
    assert np.bincount(design.draw(uniforms=[0.5]).units).tolist() == [2, 13, 5, 10]
    ledger = sc.design("multinomial", sc.read_population(INPUTS / "short_ledger.csv"), 5)
    np.testing.assert_allclose(ledger.inclusion().values, [0.40951, 0.99757, 0.67232])
    with pytest.raises(sc.BadInput, match="minimum_replacement=True"):
        sc.design("systematic", camps, 30)
    with pytest.raises(sc.TooLarge, match="100,000"):
        sc.design("multinomial", camps, 100_001)


@pytest.mark.parametrize("key", [*KEYS, "deming"])
@pytest.mark.parametrize(
    ("size", "n"),
    [
        ([1, 9, 2, 0, 3], 4),
        ([3, 1, 7, 2], 10),
        ([1, 2, 1], 4),
        ([2, 1, 1, 4], 2),
        ([3, 4, 5, 4], 2),
    ],
)
@pytest.mark.slow
def test_steps_law_and_estimates_agree(key, size, n):
    design = sc.design(key, population(size), n, minimum_replacement=True)
    space, wanted = design.sample_space(), n * np.array(size) / sum(size)
    np.testing.assert_allclose(design.expected_hits, wanted)
    if key in KEYS:
        assert all(
            np.abs(np.bincount(sample, minlength=len(size)) - wanted).max() < 1 for sample in space
        )
    by_steps = {
        tuple(sorted(design.selection.frame.at(s))): p
        for s, p in design.tree().distribution.items()
        if p > 1e-15
    }
    assert by_steps == pytest.approx(space)
    check_probabilities(design)
    check_estimates(design)
    check_draws(design, 60)
    row = sc.simulate(design, 100, 1).summary().iloc[0]
    assert row.exact_bias == pytest.approx(0, abs=1e-9) or 0 in size


def test_in_strata_of_which_only_some_repeat():
    units = population([1, 9, 2, 3, 4, 5, 4], zone=list("aaabbbb"))
    design = sc.design(
        "systematic", units, 5, strata="zone", allocation={"a": 3, "b": 2}, minimum_replacement=True
    )
    check_probabilities(design)
    check_estimates(design)
    assert sum(sc.design("multinomial", units, 30, strata="zone").allocation.values()) == 30
