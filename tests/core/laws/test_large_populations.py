"""Beyond enumeration, exact πkl is held to identities and to simulation."""

import tracemalloc

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.progress import watched_by
from tests.helpers import KEYS, assert_fits, design_or_none

TOWNS = sc.example("mu284")
LARGE = np.random.default_rng(1).chisquare(1, 3_000)
HUGE = np.random.default_rng(2).lognormal(0, 1, 100_000).round(2) + 0.01


def assert_rows_add_up(design):
    joint, pi = design.joint_inclusion("exact").values, design.inclusion("exact").values
    assert pi.sum() == pytest.approx(design.n, abs=1e-9)
    np.testing.assert_allclose(joint.sum(axis=1), design.n * pi, atol=1e-9, rtol=1e-9)
    assert np.abs(joint - joint.T).max() < 1e-14
    assert joint.min() >= 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "key", [1, 4, 5, 7, 11, 14, 19, 26, 35, 36, 46, 50, "sequential-poisson", "pareto"]
)
def test_exact_joint_on_mu284_matches_identities_and_simulation(key):
    design = sc.design(key, TOWNS, 40)
    assert_rows_add_up(design)
    exact, simulated = (
        design.joint_inclusion().values,
        design.joint_inclusion("simulated", reps=20_000, rng=3),
    )
    assert (
        np.abs(simulated.values - exact) <= 6 * np.sqrt(np.abs(exact * (1 - exact)) / 20_000) + 3e-4
    ).all()


@pytest.mark.parametrize("key", [1, 5, 11, 14, "q-sampling"])
@pytest.mark.slow
def test_exact_joint_at_3000_units(key):
    assert_rows_add_up(sc.design(key, LARGE, 100))


@pytest.mark.parametrize("number", [27, 38, 39])
@pytest.mark.slow
def test_bernoulli_joint_at_3000_units(number):
    design = sc.design(number, LARGE, 100)
    joint = design.joint_inclusion("exact").values
    sizes = (design.draw_many(2_000, rng=1).table >= 0).sum(axis=1)
    assert joint.sum() - 100**2 == pytest.approx(sizes.var(), rel=0.15)


@pytest.mark.parametrize("key", [4, "sequential-poisson", "pareto"])
@pytest.mark.slow
def test_exact_order_inclusion_at_3000_units(key):
    assert sc.design(key, LARGE, 100).inclusion("exact").values.sum() == pytest.approx(
        100, abs=1e-8
    )


def test_beyond_its_limit_joint_is_simulated_and_says_so():
    design, tasks = sc.design("brewer", TOWNS, 40), []
    with watched_by(lambda task, done: tasks.append(task)):
        joint = design.joint_inclusion(reps=20_000)
    assert (joint.method, joint.reps, set(tasks) - {""}) == (
        "simulated",
        20_000,
        {"Simulating πkl"},
    )
    assert "limit" in joint.reason
    np.testing.assert_array_equal(np.diagonal(joint.values), design.inclusion().values)
    open_units = np.flatnonzero(design.target < 1)
    assert (joint.standard_error[open_units[0], open_units[1:]] > 0).all()
    with pytest.raises(sc.TooLarge, match="Procedure 11"):
        design.joint_inclusion("exact")


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_at_100000_units_a_procedure_steps_or_refuses_in_bounded_memory(key):
    population = sc.Population(HUGE)
    for n in (2, 5):
        if design := design_or_none(key, population, n):
            break
    if design is None:
        assert key not in (
            "systematic",
            "brewer",
            "rao-sampford",
            "carroll-hartley",
            "poisson",
            "pareto",
        )
        return
    sample = design.draw(rng=1, steps=not design.procedure.eliminates)
    assert len(sample.units) == n or not design.procedure.fixed_size
    with pytest.raises(sc.TooLarge, match="Procedure"):
        design.joint_inclusion()


def test_steps_do_not_keep_a_copy_of_the_population_each():
    design = sc.design("brewer", HUGE, 200)
    tracemalloc.start()
    sample = design.draw(rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(sample.steps) > 200
    assert peak < 20e6


@pytest.mark.parametrize("number", [13, 16, 20, 41, 42, 49])
def test_a_request_past_a_limit_is_refused_before_memory_is_taken(number):
    tracemalloc.start()
    with pytest.raises(sc.TooLarge, match="Procedure 11"):
        sc.design(number, TOWNS, 40)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6


@pytest.mark.slow
@pytest.mark.parametrize("key", [4, 8, "sequential-poisson", "pareto"])
def test_the_fast_paths_for_small_sampling_fractions_keep_the_law(key):
    design = sc.design(key, np.random.default_rng(4).chisquare(1, 45), 2)
    assert_fits(design.draw_many(200_000, rng=1).table.tolist(), design.sample_space())


def test_the_sieve_keeps_the_law_when_it_lets_too_few_units_through():
    design = sc.design("pareto", np.random.default_rng(4).chisquare(1, 12), 2)
    bar, rates = 0.7, design.selection.law.rates
    design.selection.law._sieve = bar, (256 * bar * rates / (1 + bar * rates)).astype(np.uint8)
    assert_fits(design.draw_many(100_000, rng=1).table.tolist(), design.sample_space())


@pytest.mark.parametrize(("number", "N"), [(21, 2_000), (23, 22), (24, 22), (32, 20_000)])
def test_too_many_samples_are_refused_before_any_is_listed(number, N):
    design = sc.design(number, sc.generate_population(N, skew=0.3), 8 if N == 22 else 100)
    tracemalloc.start()
    with pytest.raises(sc.TooLarge, match="Procedure 11"):
        design.sample_space()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6
