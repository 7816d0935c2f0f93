"""The public interface: what it accepts, what it returns, and what it refuses."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import sampling_core as sc

FOUR = [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ([1, -2, 3], "unit 2 is negative"),
        ([1, 2, None], "unit 3 is missing"),
        ([1, np.nan, 3], "unit 2 is missing"),
        ([np.inf, 2], "unit 1 is infinite"),
        ([1, "two"], "unit 2 is 'two'"),
        ([], "no units"),
        ([0, 0], "Every size is zero"),
        ([[1, 2], [3, 4]], "flat list"),
    ],
)
def test_bad_sizes_name_the_cause(sizes, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.design("brewer", sizes, 1)


@pytest.mark.parametrize(
    ("n", "cause"),
    [
        (0, "at least 1"),
        (-1, "at least 1"),
        (5, "only 4 units"),
        (2.5, "whole"),
        ("2", "whole"),
        (True, "whole"),
        (np.nan, "whole"),
    ],
)
def test_bad_n_names_the_cause(n, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.design("brewer", FOUR, n)


def test_n_beyond_the_positive_sizes_is_refused():
    with pytest.raises(sc.BadInput, match="only 2 of the units have a positive size"):
        sc.design("brewer", [1, 0, 0, 2], 3)


@pytest.mark.parametrize(
    ("name", "hint"),
    [("brewr", "Did you mean 'brewer'"), (51, "1 to 50"), (None, "1 to 50"), (True, "1 to 50")],
)
def test_an_unknown_procedure_gets_a_hint(name, hint):
    with pytest.raises(sc.BadInput, match=hint):
        sc.design(name, FOUR, 2)


@pytest.mark.parametrize(
    ("key", "options", "cause"),
    [
        ("brewer", {"order": "size"}, "no option"),
        ("systematic", {"order": "sise"}, "Did you mean 'size'"),
        ("q-sampling", {"q": [0.5, 0.5]}, "4 units but 2 q"),
        ("q-sampling", {"q": [0.5] * 4}, "sum to 1"),
        ("q-sampling", {"q": [-0.3, 0.3, 0.5, 0.5]}, "condition 23"),
        ("grundy", {"skip": 3}, "between 4 and 6"),
        ("deming", {"m": 3}, "m is 3"),
        ("jessen-1", {"decrement": 0.25}, "1/5"),
        ("sinha-extension", {"joint": np.ones((4, 4))}, "sum to 3"),
        ("sinha-extension", {"joint": [1, 2]}, "4 × 4"),
        ("pareto", {"cutoff": 0.3}, "use up the whole sample"),
    ],
)
def test_bad_options_name_the_cause(key, options, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        sc.design(key, FOUR, 2, **options)


def test_midzunos_refusal_gives_the_numbers_and_a_way_out():
    with pytest.raises(
        sc.NotApplicable,
        match=r"πk ≥ 0.333, but unit 1 has 0.2\. Use more even sizes, or Procedure 8",
    ):
        sc.design("midzuno", FOUR, 2)


def test_take_all_units_are_found_in_rounds_and_shown_first():
    design = sc.design("brewer", [1, 100, 1, 10, 2, 0], 3)
    np.testing.assert_allclose(design.target, [0.25, 1, 0.25, 1, 0.5, 0])
    first = design.draw(rng=1).steps[0]
    assert "units 2 and 4 are taken for certain" in first.sentence
    assert "unit 6 can never be drawn" in first.sentence
    with pytest.raises(sc.NotApplicable, match="take-all"):
        sc.design("brewer", [1, 100, 1, 10, 2, 0], 3, take_all=False)


def test_the_callers_numbers_are_laid_on_the_cumulated_probabilities():
    design = sc.design("yates-grundy", FOUR, 2)
    assert design.draw(uniforms=[0.3, 0.0]).units.tolist() == [2, 0]
    with pytest.raises(sc.BadInput, match="at least 2 random numbers"):
        design.draw(uniforms=[0.3])
    with pytest.raises(sc.BadInput, match="below 1"):
        design.draw(uniforms=[0.3, 1.0])


@pytest.mark.parametrize(
    "key", ["brewer", "systematic", "rao-sampford", "poisson", "jessen-3", "chromy"]
)
def test_choosing_an_outcome_makes_it_happen_and_keeps_earlier_steps(key):
    design = sc.design(key, sc.example("book-9"), 3)
    steps = design.draw(rng=2).steps
    index, step = [(i, s) for i, s in enumerate(steps) if s.lever and s.outcomes()][
        -1 if key == "brewer" else 0
    ]
    seen = set()
    for outcome, number in step.outcomes():
        changed = design.draw(rng=2, overrides={int(step.lever.places[0]): number}).steps
        assert [s.sentence for s in changed[:index]] == [s.sentence for s in steps[:index]]
        if isinstance(outcome, int) and key != "chromy":  # Chromy's first draw is only a start
            assert outcome in [unit for s in changed[index : index + 2] for unit in s.added]
        seen.add(changed[index].sentence)
    assert len(seen) == len(step.outcomes())


def test_the_tree_gives_each_units_chance_given_the_steps_so_far():
    design = sc.design("brewer", FOUR, 2)
    tree, sample = design.tree(), design.draw(uniforms=[0.95, 0.13])
    start, after_first, end = (tree.chances(node) for node in tree.path(sample.trail))
    np.testing.assert_allclose(start, design.target)
    np.testing.assert_allclose(after_first, [1 / 6, 2 / 6, 3 / 6, 1])
    np.testing.assert_array_equal(end, [1, 0, 0, 1])


def test_a_seed_repeats_and_a_generator_moves_on():
    design, rng = sc.design(11, sc.example("mu284"), 40), np.random.default_rng(1)
    np.testing.assert_array_equal(
        design.draw_many(50, rng=1).table, design.draw_many(50, rng=rng).table
    )
    assert (design.draw_many(50, rng=1).table != design.draw_many(50, rng=rng).table).any()


def test_permanent_random_numbers_stay_with_their_units():
    sizes, numbers = np.array([50, 1, 2, 3, 4.0]), [0.9, 0.01, 0.9, 0.2, 0.9]
    for key in ("poisson", "sequential-poisson", "pareto"):
        assert sorted(sc.design(key, sizes, 3).draw(uniforms=numbers).units) == [0, 1, 3]


def test_a_design_survives_pickling_and_its_input_being_changed():
    q = np.array([-0.05, 0.25, 0.3, 0.5])
    design = sc.design("q-sampling", FOUR, 2, q=q)
    q[:] = 0
    assert pickle.loads(pickle.dumps(design)).sample_space() == design.sample_space()
    with pytest.raises(ValueError, match="read-only"):
        design.target[0] = 1


@pytest.mark.slow
def test_the_core_loads_no_interface_library():
    code = "import sys, sampling_core as sc; sc.procedures(); print({'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
