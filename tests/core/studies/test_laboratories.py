"""The papers' claims, as the laboratories compute them."""

import itertools

import numpy as np
import pytest
from scipy.stats import spearmanr

import sampling_core as sc
from sampling_core.numerics.arrays import membership
from sampling_core.planning.applicability import try_all
from sampling_core.populations.examples.generated import BUENO_CASES, bueno_population
from sampling_core.studies import bueno, coordination, knottnerus, ohlsson, rotation

TOWNS = sc.example("mu284")
NUMBERS = ohlsson.numbers_for(TOWNS, 5)


def test_the_threshold_lines_select_what_the_procedures_do():
    design, curves = ohlsson.thresholds(TOWNS, 40, NUMBERS)
    for key, curve in curves.items():
        below = {*design.selection.frame.certain, *design.selection.frame.positions[curve.below]}
        assert below == set(sc.design(key, TOWNS, 40).draw(rng=5).units)
        heights = np.interp(design.selection.frame.size, curve.sizes, curve.heights)
        assert np.mean((NUMBERS[design.selection.frame.positions] < heights) == curve.below) > 0.99
    unturned = ohlsson.thresholds(TOWNS, 40, NUMBERS, turn=0)[1]
    np.testing.assert_array_equal(unturned["sequential-poisson"].below, curves["poisson"].below)


def test_a_lower_cut_off_closes_the_gap():
    designs = [
        sc.design("sequential-poisson", TOWNS, 40, cutoff=cutoff) for cutoff in (1, 0.6, 0.4)
    ]
    gaps = [np.abs(design.inclusion().values - design.target).max() for design in designs]
    assert gaps[0] > gaps[1] > gaps[2]


def test_the_net_sample_is_a_sequential_poisson_sample_of_the_units_in_scope():
    out = ohlsson.net_sample(TOWNS, 40, NUMBERS, []).units[[5, 20, 39]].tolist()
    net, in_scope = ohlsson.net_sample(TOWNS, 40, NUMBERS, out), np.setdiff1d(np.arange(284), out)
    direct = sc.design("sequential-poisson", TOWNS.size[in_scope], 40).draw(
        uniforms=NUMBERS[in_scope]
    )
    assert (net.reached, set(net.units)) == (43, set(in_scope[direct.units]))


def test_ohlssons_tables_agree_with_exact_values():
    found, design = ohlsson.study(TOWNS, 40, 6_000, 1), sc.design("sequential-poisson", TOWNS, 40)
    exact, sd = sc.simulate(design, 2, 1).summary().iloc[0], found.table_1["Monte Carlo SD of ŶS"]
    assert abs(sd.value - exact.exact_sd) < 4 * sd.error
    assert found.table_1["σ from (2.10)"].value == pytest.approx(exact.exact_sd, rel=0.01)
    assert found.table_3["√(Monte Carlo mean of v(ŶS))"].value == pytest.approx(
        exact.exact_sd, rel=0.03
    )
    assert (len(found.table_1), len(found.table_3), len(found.frequencies)) == (13, 4, 20)
    assert all(
        abs(seen.value - design.inclusion().values[unit]) < 4 * seen.error
        for unit, seen in found.frequencies.items()
    )
    assert found.c2 == pytest.approx(0.7489, abs=1e-4)


@pytest.mark.parametrize("key", coordination.KEYS)
def test_permanent_numbers_keep_the_sample_and_leave_the_probabilities(key):
    sizes = coordination.real_periods()
    kept, fresh = (
        coordination.histories(key, sizes, 40, 4_000, 1, permanent=permanent)
        for permanent in (True, False)
    )
    assert coordination.overlap(kept, 40).value > 0.9
    assert coordination.overlap(fresh, 40).value < 0.35
    pi = sc.design(key, sizes[1], 40).inclusion().values
    assert (np.abs(kept[1].mean(axis=0) - pi) <= 4.5 * np.sqrt(pi * (1 - pi) / 4_000)).all()


@pytest.mark.parametrize("key", coordination.KEYS)
def test_the_core_takes_the_callers_permanent_numbers(key):
    design = sc.design(key, TOWNS, 40)
    held = coordination.selected(design, NUMBERS[None], np.array([0.3]))[0]
    assert set(design.draw(uniforms=[*NUMBERS, 0.3]).units) == set(np.flatnonzero(held))


def test_shifting_the_numbers_keeps_two_surveys_apart():
    pi = sc.design("poisson", TOWNS, 40).target
    same, apart = coordination.shifted_overlaps("poisson", TOWNS.size[None], 40, [0, 0.5], 2_000, 1)
    assert same.value == pytest.approx(1, abs=0.01)
    assert apart.value == pytest.approx(np.maximum(2 * pi - 1, 0).sum() / 40, abs=0.005)
    assert apart.value < coordination.independent_overlap(pi) / 2


def test_only_living_units_are_drawn():
    sizes = coordination.changing_periods(TOWNS.size, 4, births=0.1, deaths=0.2, change=0.2, seed=1)
    assert (sizes[1:, :284] > 0).mean(axis=1) == pytest.approx([0.8, 0.64, 0.51], abs=0.07)
    held = coordination.histories("pareto", sizes, 40, 50, 1, permanent=True)
    assert not (held & (sizes == 0)[:, None]).any()


def test_every_period_of_fellegis_rotation_is_pips():
    size, n = np.array([2.0, 3, 4, 5, 6]), 3
    working, reach = rotation.fellegi_working(size, n, 6), {(): 1.0}
    for weights in working:
        free = {path: [k for k in range(5) if k not in path[-2:]] for path in reach}
        reach = {
            (*path, k): p * weights[k] / weights[free[path]].sum()
            for path, p in reach.items()
            for k in free[path]
        }
    pi = [sum(p for path, p in reach.items() if k in path[-n:]) for k in range(5)]
    np.testing.assert_allclose(pi, n * size / size.sum(), atol=1e-10)
    samples = rotation.by_oldest_draw(working, n, np.random.default_rng(1))
    np.testing.assert_array_equal(samples[1:, :-1], samples[:-1, 1:])
    assert (membership(samples, 5).sum(axis=1) == n).all()


def test_the_other_two_rotations():
    size, rng = np.array([2.0, 3, 4, 5, 6, 5]), np.random.default_rng(1)
    one_round = rotation.by_exhaustion(size, 2, 25, 1 / 25, rng)
    np.testing.assert_allclose(membership(one_round, 6).mean(axis=0), 2 * size / 25)
    assert (np.diff(rotation.by_strata(size, 3, 20, rng), axis=0) != 0).sum(axis=1).max() == 1


def test_q_probabilities_of_any_order_match_the_list_of_samples():
    design = sc.design("q-sampling", np.ones(6), 4, q=[-0.1, 0.05, 0.15, 0.2, 0.3, 0.4])
    space = design.sample_space()
    for units in (list(units) for r in range(6) for units in itertools.combinations(range(6), r)):
        assert design.selection.law.together(units) == pytest.approx(
            sum(p for s, p in space.items() if set(units) <= set(s))
        )
    assert design.selection.law.given([0, 3])[5] == pytest.approx(
        design.selection.law.together([0, 3, 5]) / design.selection.law.together([0, 3])
    )


@pytest.mark.parametrize("n", range(1, 8))
def test_the_margins_run_out_where_the_design_does(n):
    size = sc.example("bueno-10").size
    for margin, q in (
        (bueno.margin_28(size, n), "pips"),
        (bueno.margin_23(bueno.q_for(size, n, 5.1), n), bueno.q_for(size, n, 5.1)),
    ):
        if margin > 0:
            assert sum(
                sc.design("q-sampling", size, n, q=q).sample_space().values()
            ) == pytest.approx(1)
        else:
            with pytest.raises(sc.NotApplicable, match="condition 2"):
                sc.design("q-sampling", size, n, q=q)


@pytest.mark.slow
def test_buenos_first_study_variable_at_n_100():
    """The published ratios come from one population, so they must look like one of ours."""
    studies = [bueno.study_at(bueno_population(1, seed=seed), 100, 2_000, 1) for seed in range(12)]
    for name, published in zip(bueno.STRATEGIES, (0.20, 0.89, 0.06, 0.06, 0.99), strict=True):
        ratios = np.array([study[name].variance_increase.value for study in studies])
        assert abs(ratios.mean() - published) < 2.5 * ratios.std(ddof=1) + 0.005, name


@pytest.mark.parametrize("case", BUENO_CASES)
def test_the_thirteen_populations_have_the_listed_rank_correlations(case):
    population = sc.example(f"bueno-study-{case}")
    assert spearmanr(population.size, population.y)[0] == pytest.approx(
        BUENO_CASES[case].correlation, abs=0.06
    )


@pytest.mark.slow
def test_case_13_needs_its_intercept():
    """Table 23's variance ratio near 210 for the q-estimator."""
    population = bueno_population(13)
    without = sc.Population(population.size, np.abs(population.y - 10))
    ratios = [
        bueno.study_at(one, 100, 2_000, 1)["q-sampling, q-estimator"].variance_increase.value
        for one in (population, without)
    ]
    assert ratios[0] == pytest.approx(210, rel=0.2)
    assert ratios[1] < 10


@pytest.mark.parametrize("N", [8, 40])
def test_knottneruss_counterexample(N):
    design = knottnerus.two_groups(N, 1.0)
    found = knottnerus.variances(design)
    assert found.true == pytest.approx(N * design.population.y[N // 2 :].var(ddof=1) / 2)
    assert found.hajek == pytest.approx(found.true * (N - 2) / N)
    assert found.hartley_rao > 1.5 * found.true


def test_hartley_rao_fails_and_hajek_holds_as_the_fraction_grows():
    found = list(knottnerus.sweep(TOWNS, with_take_all=True).values())
    assert found[0].hartley_rao == pytest.approx(found[0].true, rel=0.01)
    assert found[-4].hartley_rao > 3 * found[-4].true
    assert all(one.hajek == pytest.approx(one.true, rel=0.06) for one in found[:-2])


def test_an_approximation_that_is_exact_shows_no_error():
    design = sc.design("brewer", sc.example("book-9"), 2)
    found = knottnerus.assess(design, design.joint_inclusion(), 1)
    fit = found.fits["knottnerus"]
    assert fit.error < 1e-14
    assert (fit.variance, fit.autocorrelation) == pytest.approx(
        (found.variance.value, found.autocorrelation.value)
    )


def test_the_autocorrelation_formulas_and_the_noise_warning():
    design = sc.design("carroll-hartley", TOWNS, 100)
    found = knottnerus.assess(design, design.joint_inclusion(), 1)
    assert abs(found.rho_15 - found.autocorrelation.value) < abs(
        found.rho_12 - found.autocorrelation.value
    )
    assert not found.fits["hajek"].within_noise
    assert (
        knottnerus.assess(design, design.joint_inclusion("simulated", reps=5_000), 1)
        .fits["hajek"]
        .within_noise
    )


def test_the_survey_finds_the_books_equivalence_classes():
    found = try_all(sc.example("book-9"), 2)
    classes = [{p.number for p in members} for members in found.classes]
    assert {13, 14, 15, 16, 49} in classes
    assert any(members >= {8, 9, 11, 12} and 14 not in members for members in classes)
    assert "midzuno" in found.refusals
