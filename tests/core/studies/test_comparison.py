import math
from itertools import combinations

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.studies import comparison
from sampling_core.studies.advice import Needs, advise
from sampling_core.studies.measure import Measure
from tests.helpers import design_or_none

TOWNS, NINE = sc.example("mu284"), sc.example("book-9")


@pytest.fixture(scope="module")
def shortlist():
    return {key: comparison.assess(TOWNS, 40, key, 2_000, 1) for key in comparison.SHORTLIST}


def test_figures_are_exact_where_they_can_be(shortlist):
    srs, brewer, poisson = (shortlist[key] for key in ("srs", "brewer", "poisson"))
    assert srs.design_effect == pytest.approx(Measure(1))
    assert srs.entropy.value == pytest.approx(math.log(math.comb(284, 40)))
    assert (brewer.bias, brewer.gap, brewer.zero_pairs) == (Measure(0), Measure(0), 0)
    assert brewer.variance.error > 0
    pi = sc.design("poisson", TOWNS, 40).target
    assert poisson.size_spread.value == pytest.approx(math.sqrt(pi @ (1 - pi)))
    assert shortlist["rao-sampford"].syg_negative == "never"
    assert shortlist["systematic"].syg_negative == "yes"


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("sizes", [[1, 1, 1, 50, 50, 52, 2], [3, 0, 1, 900, 2, 2, 7], [5] * 6])
def test_a_law_that_claims_to_join_every_pair_lists_a_sample_for_each(sizes, n):
    checked = set()
    for procedure in sc.procedures():
        plan = design_or_none(procedure.key, sizes, n)
        if plan is not None and plan.law.joins_every_pair and plan.frame.n > 1:
            samples = [units for units, chance in plan.sample_space().items() if chance > 0]
            pairs = {pair for units in samples for pair in combinations(units, 2)}
            assert len(pairs) == math.comb(np.count_nonzero(sizes), 2), procedure.key
            checked.add(procedure.key)
    assert "yates-grundy" in checked


def test_zero_pairs_are_known_without_the_table_only_where_the_law_says_so(shortlist):
    assert shortlist["rao-hartley-cochran"].zero_pairs == 0
    assert comparison.assess(TOWNS, 40, "random-systematic", 200, 1).zero_pairs is None


def test_conditional_poisson_has_the_most_entropy_of_the_fixed_size_designs():
    entropies = {
        key: comparison.entropy(sc.design(key, NINE, 3), 1).value
        for key in (1, 2, 8, 11, 14, 19, 50)
    }
    chances = np.array(list(sc.design(14, NINE, 3).sample_space().values()))
    assert max(entropies.values()) == entropies[14] == pytest.approx(-chances @ np.log(chances))


def test_differences_within_the_error_are_not_ranked(shortlist):
    row = shortlist["srs"]
    figures = {"a": Measure(100, 3), "b": Measure(104), "c": Measure(104.5), "d": Measure(120, 3)}
    assert comparison.ranks({key: row._replace(squared_error=m) for key, m in figures.items()}) == {
        "a": 1,
        "b": 1,
        "c": 1,
        "d": 4,
    }


def test_the_advice_follows_the_needs(shortlist):
    assert advise(shortlist, Needs(fixed_size=True, unbiased_variance=True)).strategy in (
        "rao-sampford",
        "carroll-hartley",
    )
    by_hand = advise(shortlist, Needs(unbiased_variance=True, by_hand=True, fixed_size=True))
    assert by_hand.strategy == "rao-hartley-cochran"
    assert "never meet" in by_hand.ruled_out["systematic"]
    assert advise({"poisson": shortlist["poisson"]}, Needs(fixed_size=True)).strategy is None


def test_where_size_does_not_help_the_advice_is_simple_random_sampling():
    population = sc.generate_population(80, intercept=4)
    assert comparison.worth_of_size(population, 10) > 1 > comparison.worth_of_size(TOWNS, 40)
    assert (
        advise(
            {
                key: comparison.assess(population, 10, key, 1_000, 1)
                for key in ("pareto", "srs", "poisson")
            },
            Needs(),
        ).strategy
        == "srs"
    )


def test_the_sample_size_needed_is_close_to_the_formula():
    y = (population := sc.generate_population(300)).y
    curve = comparison.precision(population, "srs", comparison.size_grid(population, 20), 1)
    needed = 1 / ((0.1 * y.mean()) ** 2 / y.var(ddof=1) + 1 / 300)
    assert comparison.size_needed(curve, 0.1) == pytest.approx(needed, abs=2)
    assert comparison.size_needed(curve, 1e-6) is None
