"""Every procedure is held to its law: the steps, the formulas and the fast draws must agree."""

import numpy as np
import pytest

import sampling_core as sc
from tests.helpers import (
    KEYS,
    assert_fits,
    assert_same_distribution,
    design_of,
    design_or_none,
    joint_from,
)

POPULATIONS = [
    [4, 1, 3, 2],
    [10, 11, 12, 10, 11],
    [5, 2, 7, 2, 7],
    [20, 21, 19, 20, 22, 21],
    [3, 0, 30, 2.5, 4, 1.25],
]
OPTIONS = {
    "systematic": [{"order": "size"}],
    "grundy": [{"skip": 12.5}],
    "deming": [{"m": 4}, {"order": "size"}],
    "yates-grundy": [{"take_all": True}],
    "optimal-stability": [{"gamma": 0.5}],
    "jessen-1": [{"decrement": 0.1}],
    "sinha-extension": [{"joint": "quadratic"}, {"joint": "series"}],
    "sinha-reduction": [{"joint": "quadratic"}, {"joint": "series"}],
    "ikeda-midzuno": [{"r": 1}],
    "chromy": [{"start": "first"}, {"minimum_replacement": True}],
    "q-sampling": [{"q": "equal"}, {"q": "pips"}],
    "sequential-poisson": [{"cutoff": 0.75}],
}


def enumerated_steps(design):
    frame = design.selection.frame
    return {
        tuple(sorted([*frame.certain.tolist(), *frame.at(sample)])): probability
        for sample, probability in design.tree(most_paths=100_000).distribution.items()
    }


def hold_to_law(design):
    space = design.sample_space()
    assert sum(space.values()) == pytest.approx(1, abs=1e-11)
    continuous = design.procedure.family == "Sequential Poisson" and design.selection.frame.n
    # These branch on an order, or on a unit, as well as at every move.
    bushy = design.procedure.key in ("cube", "local-pivotal") and design.selection.frame.N > 4
    # Procedure 24 can need eight draws from six units, which is over a million paths.
    if (
        continuous
        or bushy
        or design.selection.law.N ** getattr(design.selection.law, "count", 1)
        * (design.procedure.number == 24)
        > 10_000
    ):
        rng = np.random.default_rng(1)
        assert_fits([design.draw(rng).units.tolist() for _ in range(300)], space)
    else:
        assert_same_distribution(enumerated_steps(design), space)
    joint = joint_from(space, len(design.population))
    assert design.joint_inclusion().method == "exact"
    np.testing.assert_allclose(design.joint_inclusion().values, joint, atol=1e-10, rtol=0)
    np.testing.assert_array_equal(design.joint_inclusion().values == 0, joint == 0)
    np.testing.assert_allclose(design.inclusion().values, np.diagonal(joint), atol=1e-10, rtol=0)
    assert_fits(design.draw_many(6_000, rng=2).table.tolist(), space)
    assert tuple(sorted(design.draw(rng=3).units.tolist())) in space


def test_the_catalogue_has_the_fifty_and_five_others():
    numbers = [procedure.number for procedure in sc.procedures()]
    assert numbers[:50] == list(range(1, 51))
    assert len(set(KEYS)) == len(KEYS)
    assert set(KEYS[50:]) >= {"sequential-poisson", "pareto", "q-sampling", "srs", "multinomial"}


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_steps_formulas_and_fast_draws_agree(key):
    for options in [{}, *OPTIONS.get(key, [])]:
        designs = [
            design
            for sizes in POPULATIONS
            for n in range(1, 5)
            # Grundy's tree has a branch for every subset sum and every order.
            if (key != "grundy" or len(sizes) < 6 or 0 in sizes)
            and (design := design_or_none(key, sizes, n, **options))
        ]
        assert any(design.selection.frame.n > 1 for design in designs), options
        for design in designs:
            hold_to_law(design)


@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_steps_tell_the_whole_story_of_the_sample(procedure):
    design = design_of(procedure)
    for seed in range(8):
        sample, held = design.draw(rng=seed), []
        for step in sample.steps:
            held += step.added
            for unit in step.dropped:
                held.remove(unit)
            assert step.sentence.endswith(".")
            assert step.formula
            assert step.line is None or 1 <= step.line <= len(procedure.outline)
        assert held == sample.units.tolist()


@pytest.mark.parametrize("procedure", [p for p in sc.procedures() if p.breakdown], ids=repr)
def test_breakdown_examples_break_down(procedure):
    with pytest.raises(sc.NotApplicable, match="Procedure"):
        design_of(procedure, procedure.breakdown)


@pytest.mark.parametrize("procedure", [p for p in sc.procedures() if p.zero_pair], ids=repr)
def test_zero_pair_examples_have_one(procedure):
    assert (design_of(procedure, procedure.zero_pair).joint_inclusion().values == 0).any()


def test_the_procedures_with_a_weak_spot_have_an_example_of_it():
    assert {p.number for p in sc.procedures() if p.breakdown} >= {6, 9, 42, 43, 44, 47, 48}
    assert {p.number for p in sc.procedures() if p.zero_pair} >= {1, 2, 3, 20, 21, 34, 35}


@pytest.mark.slow
@pytest.mark.parametrize("number", [3, 5, 11, 14, 45])
def test_an_attempt_taken_from_the_law_leaves_the_design_unchanged(number):
    sizes, n = ([1, 1, 1, 1, 1, 2, 1, 7], 1) if number in (3, 45) else ([9, 2, 8, 3, 7, 8], 4)
    design, rng = (
        sc.design(number, [*sizes[:-1], 30] if n == 1 else sizes, n),
        np.random.default_rng(4),
    )
    samples = [design.draw(rng) for _ in range(1_000)]
    skipped = [s for s in samples if any(getattr(step, "from_law", False) for step in s.steps)]
    assert len(skipped) > 300
    assert_fits([sample.units.tolist() for sample in skipped], design.sample_space())


@pytest.mark.parametrize("number", [3, 5, 11, 14, 28, 38, 45])
def test_the_stated_acceptance_probability_is_that_of_the_tree(number):
    design = sc.design(number, [5, 2, 6, 3, 4], 2 if number == 38 else 3)
    stated = next(
        step.acceptance for step in design.draw(rng=1).steps if hasattr(step, "acceptance")
    )
    accepted = sum(p for leaf, p in design.tree().root.leaves() if leaf.sample is not None)
    assert stated == pytest.approx(accepted, abs=1e-12)
