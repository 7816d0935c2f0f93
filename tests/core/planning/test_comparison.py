import math
from itertools import combinations

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.numerics.measure import Measure
from sampling_core.planning import comparison
from sampling_core.planning.strategies import SHORTLIST
from tests.helpers import design_or_none, first_size

TOWNS, NINE = sc.example("mu284"), sc.example("book-9")


@pytest.fixture(scope="module")
def shortlist():
    return {key: comparison.assess(TOWNS, 40, key, 2_000, 1) for key in SHORTLIST}


@pytest.mark.slow
def test_figures_are_exact_where_they_can_be(shortlist):
    srs, brewer, poisson = (shortlist[key] for key in ("srs", "brewer", "poisson"))
    assert srs.design_effect.value == pytest.approx(1)
    assert srs.entropy.value == pytest.approx(math.log(math.comb(284, 40)))
    assert (brewer.bias, brewer.gap, brewer.zero_pairs) == (Measure(0), Measure(0), 0)
    assert brewer.variance.method == "approximate"
    assert {row.variance.method for row in shortlist.values() if row is not brewer} == {"exact"}
    pi = sc.design("poisson", TOWNS, 40).target
    assert poisson.size_sd.value == pytest.approx(math.sqrt(pi @ (1 - pi)))
    assert shortlist["rao-sampford"].syg_negative == "never"
    assert shortlist["systematic"].syg_negative == "yes"


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("sizes", [[1, 1, 1, 50, 50, 52, 2], [3, 0, 1, 900, 2, 2, 7], [5] * 6])
def test_a_law_that_claims_to_join_every_pair_lists_a_sample_for_each(sizes, n):
    checked = set()
    for procedure in sc.procedures():
        plan = design_or_none(procedure.key, sizes, n)
        if plan is not None and plan.selection.law.joins_every_pair and plan.selection.frame.n > 1:
            samples = [units for units, chance in plan.sample_space().items() if chance > 0]
            pairs = {pair for units in samples for pair in combinations(units, 2)}
            assert len(pairs) == math.comb(np.count_nonzero(plan.inclusion().values), 2), (
                procedure.key
            )
            checked.add(procedure.key)
    assert "yates-grundy" in checked


def test_zero_pairs_are_known_without_the_table_only_where_the_law_says_so(shortlist):
    assert shortlist["rao-hartley-cochran"].zero_pairs == 0
    assert comparison.assess(TOWNS, 40, "random-systematic", 200, 1).zero_pairs is None


def test_conditional_poisson_has_the_most_entropy_of_the_fixed_size_designs():
    entropies = {
        key: sc.design(key, NINE, 3).selection.entropy(np.random.default_rng(1)).value
        for key in (1, 2, 8, 11, 14, 19, 50)
    }
    chances = np.array(list(sc.design(14, NINE, 3).sample_space().values()))
    assert max(entropies.values()) == entropies[14] == pytest.approx(-chances @ np.log(chances))


def test_a_noisy_figure_ties_with_nothing(shortlist):
    figures = {"noisy": Measure(90, 60), "a": Measure(104), "b": Measure(104.5), "c": Measure(120)}
    rows = {key: shortlist["srs"]._replace(squared_error=m) for key, m in figures.items()}
    rows["unknown"] = shortlist["srs"]._replace(squared_error=Measure())
    assert comparison.ranks(rows) == {"a": 1, "b": 1, "c": 3, "noisy": 4, "unknown": 5}


def test_a_tiny_unit_shows_in_every_figure_or_the_figure_is_withheld():
    row = comparison.assess(first_size(TOWNS, 0.001), 40, "rao-sampford", 2_000, 1)
    assert row.design_effect.value == pytest.approx(24.7, rel=0.01)
    assert math.isnan(row.syg_instability.value)
    assert "floor" in row.caveats[-1]


def test_the_pairs_that_never_meet_are_counted_on_a_large_frame():
    row = comparison.assess(sc.generate_population(5_000), 50, "systematic", 200, 1)
    assert row.zero_pairs > 0.9 * math.comb(5_000, 2)
