"""The figures in the sources."""

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.numerics.arrays import without
from sampling_core.stepping.tree import Tree
from sampling_core.studies.published import BUENO_NUMBERS, TABLES
from tests.helpers import assert_same_distribution, upper

FOUR = [1, 2, 3, 4]
CORRECTED = {
    "Table 3.1": {(1, 5): 1.108},
    "Table 3.4": {(0, 2): 2.34, (2, 0): 4.87, (2, 1): 3.64, (2, 2): 3.40},
    "Table 3.5": {(1, 5): 0.0091, (3, 7): 0.0410, (6, 8): 0.1015, (7, 5): 0.0480},
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_reproduced_but_for_its_known_slips(name):
    table, corrected = TABLES[name](), CORRECTED.get(name, {})
    np.testing.assert_array_equal(np.isnan(table.printed), np.isnan(table.computed))
    assert table.differing == corrected.keys() == table.reasons.keys()
    for cell, value in corrected.items():
        assert round(table.computed[cell], table.decimals) == value


def test_the_printed_row_for_durbins_device_lacks_a_factor_of_three():
    _, plain, device = TABLES["Table 3.4"]().computed
    np.testing.assert_allclose(plain + (device - plain) / 3, [4.71, 3.46, 3.16], atol=0.005)
    # The definition itself, at γ = 1: normal errors, a pair from the design, and the coin.
    design, rng, reps = sc.design(10, sc.example("book-9"), 2), np.random.default_rng(1), 2_000_000
    pi, (k, j) = design.target, design.draw_many(reps, rng).table.T
    coin = rng.random(reps) < pi[k] * pi[j] / design.joint_inclusion().values[k, j] - 1
    estimates = coin * (rng.standard_normal(reps) - rng.standard_normal(reps)) ** 2
    assert np.mean((estimates / (pi @ (1 - pi)) - 1) ** 2) == pytest.approx(device[2], abs=0.05)


@pytest.mark.parametrize("name", ["Jessen 1", "Jessen 2", "Jessen 3"])
def test_the_tableaux_match_cell_by_cell(name):
    table = TABLES[name]()
    np.testing.assert_allclose(table.computed, table.printed, atol=1e-15)


@pytest.mark.parametrize("numbers", [(8, 9, 11, 12), (13, 14, 15, 16, 49), (2, 36), (34, 35)])
def test_equivalent_procedures_share_their_row_of_table_3_3(numbers):
    first, *others = (sc.design(number, FOUR, 2).sample_space() for number in numbers)
    for other in others:
        assert_same_distribution(first, other, 1e-12)


@pytest.mark.parametrize(
    ("procedure", "expected"),
    [
        (4, [0.0472, 0.0762, 0.1111, 0.1607, 0.2333, 0.3714]),
        (21, [0, 0.0667, 0.1600, 0.1333, 0.3200, 0.4000]),
        (24, [0.0568, 0.0916, 0.1344, 0.1910, 0.2771, 0.4316]),
        (25, [0.0544, 0.0876, 0.1190, 0.1786, 0.2337, 0.3267]),
        (28, [0.0334, 0.0585, 0.1115, 0.1277, 0.2432, 0.4256]),
        (37, [0.0133, 0.0533, 0.1333, 0.1333, 0.2533, 0.4133]),
        (38, [0.0758, 0.1137, 0.1516, 0.2274, 0.3032, 0.4548]),
        (39, [0.0500, 0.1000, 0.1500, 0.2000, 0.3000, 0.4500]),
        ("sequential-poisson", [0.0260, 0.0469, 0.0932, 0.1094, 0.2286, 0.4959]),
        ("pareto", [0.0248, 0.0492, 0.1122, 0.1122, 0.2483, 0.4533]),
    ],
)
def test_check_values(procedure, expected):
    np.testing.assert_allclose(
        upper(sc.design(procedure, FOUR, 2).joint_inclusion().values), expected, atol=5.01e-5
    )


def test_buenos_example_1_from_its_four_random_numbers():
    q = [-0.05, -0.0125, 0.025, 0.0625, 0.1, 0.1, 0.1375, 0.175, 0.2125, 0.25]
    sample = sc.design("q-sampling", np.ones(10), 4, q=q).draw(uniforms=BUENO_NUMBERS)
    assert (sample.units + 1).tolist() == [10, 2, 4, 1]


@pytest.mark.parametrize(("number", "sizes"), [(2, [1, 2, 4, 5, 6]), (3, [1, 2, 4, 5, 8])])
def test_the_books_pairs_that_never_meet(number, sizes):
    assert sc.design(number, sizes, 2).joint_inclusion().values[0, 1] == 0


def test_the_books_breakdown_of_durbins_method():
    with pytest.raises(sc.NotApplicable, match="breaks down"):
        sc.design(9, [0.3, 0.3] + [0.004] * 100, 3)


@pytest.mark.parametrize("number", [42, 43])
def test_sinhas_negative_terms_do_not_always_cancel(number):
    with pytest.raises(sc.NotApplicable, match=r"sample \{.*\} the probability -0\.039"):
        sc.design(number, [1, 2, 4, 7, 9, 10], 3)


def test_durbins_method_leaves_class_a_at_n_3():
    durbin, sampford = (
        sc.design(number, [5, 6, 7, 8, 9, 10, 11], 3).sample_space() for number in (9, 11)
    )
    assert max(abs(durbin[s] - sampford[s]) for s in sampford) > 1e-5


def test_chaudhuri_applies_below_the_printed_bound():
    design = sc.design(44, [3, 5, 5, 5, 6, 6], 3)
    assert design.target.min() < 2 / 5
    np.testing.assert_allclose(design.inclusion().values, design.target, atol=1e-14)


def test_exact_sequential_poisson_on_mu284():
    design = sc.design("sequential-poisson", sc.example("mu284"), 40)
    unit = np.where(design.target < 1, design.target, 0).argmax()
    assert design.target[unit] == pytest.approx(0.748900, abs=5e-7)
    assert design.inclusion().values[unit] == pytest.approx(0.758580, abs=5e-7)


def test_mu284_is_whole():
    towns = sc.example("mu284")
    assert (len(towns), towns.y.sum()) == (284, 69_605)
    assert (sc.design(8, towns, 40).target == 1).sum() == 3


def test_brewer_without_renormalising_misses_the_target():
    design = sc.design(8, [2, 3, 4, 5, 6], 3)
    P = design.selection.frame.P

    def as_printed(chance):
        drawn = []
        for r in (3, 2, 1):
            drawn.append(chance.pick(without(P * (1 - P) / (1 - r * P), drawn), line=1, lead=""))
        return drawn

    printed, ours = Tree(design.selection.frame, as_printed, 100), design.tree()
    assert np.abs(printed.chances(printed.root) - design.target).max() > 1e-3
    np.testing.assert_allclose(ours.chances(ours.root), design.target, atol=1e-14)


def test_the_denominator_of_the_rejective_formula_runs_over_all_units():
    P = np.array(FOUR) / 10
    np.testing.assert_allclose(
        sc.design(5, FOUR, 2).inclusion().values, 2 * P * (1 - P) / (1 - P @ P)
    )


def test_sequential_poisson_takes_the_smallest_keys():
    assert sc.design("sequential-poisson", FOUR, 2).draw(uniforms=[0.5] * 4).units.tolist() == [
        3,
        2,
    ]
