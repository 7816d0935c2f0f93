"""Tillé's procedure, the pivotal methods and the cube method."""

import io
import pickle

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.laws.splitting import cube
from sampling_core.numerics import space
from sampling_core.practice.questions import questions
from tests.helpers import (
    assert_fits,
    assert_honest,
    assert_same_distribution,
    joint_from,
    srs_variance,
)

TOWNS, PINES = sc.example("mu284"), sc.example("longleaf")
EVEN_PINES = PINES.using(size=np.ones(len(PINES)), y="diameter")
SLOPE = PINES.using(
    y=PINES.size * (1 + np.sin(PINES.columns.east / 30) ** 2 + PINES.columns.north / 100)
)


def assert_on_target(design, reps=3_000):
    table = design.draw_many(reps, 1).table
    assert table.shape == (reps, design.n)
    assert (np.diff(np.sort(table), axis=1) > 0).all()
    pi, seen = design.target, np.bincount(table.ravel(), minlength=len(design.target)) / reps
    assert (np.abs(seen - pi) <= 5 * np.sqrt(pi * (1 - pi) / reps) + 2 / reps).all()


def test_tille_has_the_joint_probabilities_of_r():
    """From `UPtillepi2` in R's sampling 2.9."""
    four = sc.design("tille", [1, 2, 3, 4], 2).joint_inclusion().values
    np.testing.assert_allclose(15 * four[np.triu_indices(4, 1)], [0, 1, 2, 2, 4, 6], rtol=1e-13)
    nine = sc.design("tille", sc.example("book-9"), 3).joint_inclusion().values
    assert nine[4] == pytest.approx(
        [
            0.00848484848485,
            0.0169696969697,
            0.0169696969697,
            0.03939393939394,
            0.27,
            0.06136363636364,
            0.08590909090909,
            0.13090909090909,
            0.18,
        ],
        abs=1e-13,
    )
    towns = sc.design("tille", TOWNS, 40).joint_inclusion("exact").values
    assert towns[[0, 28, 99, 6], [1, 46, 199, 283]] == pytest.approx(
        [0.0115854273711, 0.4802825560378, 0.0136216504269, 0.0554855611537], abs=1e-12
    )
    np.testing.assert_allclose(towns.sum(axis=1), 40 * np.diagonal(towns), rtol=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_tilles_formulas_agree_with_its_tree(seed):
    rng = np.random.default_rng(seed)
    design = sc.design(
        "tille", rng.integers(1, 4, 6) ** rng.integers(1, 5), int(rng.integers(2, 5))
    )
    if not len(design.selection.frame.certain):
        assert_same_distribution(design.tree().distribution, design.sample_space(), 1e-13)
    joint = joint_from(design.sample_space(), 6)
    np.testing.assert_allclose(design.joint_inclusion().values, joint, atol=1e-13)
    assert (
        design.selection.frame.n < 2
        or design.selection.zero_pairs() == np.count_nonzero(joint == 0) // 2
    )


def test_the_ordered_pivotal_method_is_chromys_from_the_first_unit():
    nine = sc.example("book-9")
    assert_same_distribution(
        sc.design("pivotal", nine, 3).tree().distribution,
        sc.design(50, nine, 3, start="first").tree().distribution,
    )
    assert sc.design("pivotal", TOWNS, 40).joint_inclusion().method == "exact"


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("pivotal", {"order": "random"}),
        ("cube", {"balance": [3, -1, 4, 1, 5]}),
        ("cube", {"balance": [[1, 1, 0, 0, 0], [0, 0, 1, 1, 0]]}),
        ("local-pivotal", {"spread": [[0, 0], [1, 0], [0, 1], [0, 0], [1, 1]]}),
        ("local-pivotal", {"spread": [7] * 5}),
    ],
)
@pytest.mark.slow
def test_every_road_leads_to_the_same_law(key, options):
    design, rng = sc.design(key, [5, 2, 7, 3, 6], 2, **options), np.random.default_rng(1)
    listed = design.sample_space()
    np.testing.assert_allclose(np.diagonal(joint_from(listed, 5)), design.target, atol=1e-12)
    assert_fits(design.draw_many(30_000, rng).table.tolist(), listed)
    for steps in (True, False):
        assert_fits([design.draw(rng, steps=steps).units.tolist() for _ in range(300)], listed)


@pytest.mark.parametrize("key", ["cube", "local-pivotal"])
def test_pairs_beyond_a_few_units_are_simulated_and_say_so(key):
    design = sc.design(key, sc.example("book-9"), 3)
    assert (design.inclusion().method, design.joint_inclusion(reps=500).method) == (
        "exact",
        "simulated",
    )


@pytest.mark.slow
def test_the_cube_balances_as_well_as_samplecube():
    """R's `samplecube(method = 2)` leaves 0.96% here, from 1,500 samples."""
    table = sc.design("cube", EVEN_PINES, 100, balance="diameter").draw_many(2_000, 1).table
    left = (5.84 * EVEN_PINES.y[table].sum(axis=1)).var() / srs_variance(EVEN_PINES.y, 100)
    assert 0.0096 / 1.3 < left < 0.0096 * 1.3 < 0.04


def test_the_flight_keeps_every_total_and_the_landing_drops_the_last_first():
    steps = [
        s
        for s in sc.design("cube", TOWNS, 40, balance=["S82", "ME84"]).draw(1).steps
        if hasattr(s, "kept")
    ]
    assert steps[0].variables == ("sample size", "S82", "ME84")
    assert [step.kept for step in steps[-4:]] == [3, 3, 2, 1]
    for step in steps:
        assert np.abs(step.errors[: step.kept]).max() < 1e-12
        mean = step.chance * step.ends[0] + (1 - step.chance) * step.ends[1]
        np.testing.assert_allclose(mean, step.values[step.moved], atol=1e-11)


@pytest.mark.slow
def test_a_flight_in_lots_keeps_the_probabilities_and_the_balance(monkeypatch):
    monkeypatch.setattr(cube, "LONGEST_FLIGHT", 40)
    monkeypatch.setattr(cube, "_LOT", 12)
    design = sc.design("cube", EVEN_PINES, 100, balance="diameter")
    assert_on_target(design)
    errors = 5.84 * EVEN_PINES.y[design.draw_many(500, 1).table].sum(axis=1) - EVEN_PINES.y.sum()
    assert np.mean(errors**2) < 0.04 * srs_variance(EVEN_PINES.y, 100)


@pytest.mark.parametrize("key", ["cube", "local-pivotal", "pivotal", "tille"])
@pytest.mark.slow
def test_the_steps_of_a_long_list_are_few_and_still_tell_the_whole_sample(key):
    sample = sc.design(key, sc.generate_population(2_500), 60).draw(1)
    assert len(sample.steps) < 700
    assert [unit for step in sample.steps for unit in step.added] == sample.units.tolist()
    assert len(set(sample.units.tolist())) == 60


@pytest.mark.parametrize(
    "columns",
    [
        lambda t: [t.S82, 3 * t.S82, t.S82 + t.P75],
        lambda t: [0 * t.S82, 0 * t.S82 + 7, t.P75],
        lambda t: [1.0 * (region == t.REG) for region in range(1, 9)],
        lambda t: [t.S82 * 1e-140, t.ME84 * 1e140, t.S82 * (1 + 1e-10 * t.CL)],
    ],
    ids=["collinear", "constant", "indicators", "scales"],
)
@pytest.mark.slow
def test_awkward_balancing_columns(columns):
    design = sc.design("cube", TOWNS, 40, balance=columns(TOWNS.columns))
    assert_on_target(design, 800)
    assert design.estimate(design.draw(1)).variance > 0


@pytest.mark.parametrize("grid", [1e-9, 7, 60, 1_000])
@pytest.mark.slow
def test_tied_coordinates(grid):
    points = (PINES.columns[["east", "north"]].to_numpy() / grid).round()
    design = sc.design("local-pivotal", PINES, 40, spread=points)
    assert_on_target(design, 200)
    assert design.estimate(design.draw(1)).variance > 0


@pytest.mark.parametrize("side", [4, 30, 10**6])
@pytest.mark.slow
def test_both_searches_find_the_nearest_undecided_unit(side):
    rng = np.random.default_rng(side)
    points = rng.integers(side, size=(300, 2)).astype(float)
    law = sc.design("local-pivotal", np.ones(300), 10, spread=points).selection.law
    left, sites, rank = space.Survivors(points), space.sites_of(points)[1], np.argsort(law._by_site)
    while len(left.units) > 1:
        unit = left.units[rng.integers(len(left.units))]
        expected = min(
            (((points[k] - points[unit]) ** 2).sum(), sites[k], k) for k in left.units if k != unit
        )[2]
        listed = rank[left.units]
        tabled = law._nearest(
            rank[[unit]],
            np.zeros(1, int),
            np.array([len(listed)]),
            np.isin(np.arange(301), listed),
            listed,
        )
        assert left.nearest(unit) == law._by_site[tabled[0]] == expected
        left.remove(unit if rng.random() < 0.5 else expected)


@pytest.mark.parametrize(("key", "option"), [("cube", "balance"), ("local-pivotal", "spread")])
def test_blanks_text_and_unknown_columns_are_refused(key, option):
    population = sc.Population(
        "z", columns={"z": [1, 2, 3, 4], "a": [1, None, 2, 3], "b": list("wxyz")}
    )
    for given, cause in (
        ("a", r"'a'.*unit 2 is missing"),
        (["z", "b"], "'b'.*not a number"),
        ("c", "no column"),
        ([1, 2], "4 units but 2"),
    ):
        with pytest.raises(sc.BadInput, match=cause):
            sc.design(key, population, 2, **{option: given})
    with pytest.raises(sc.TooLarge, match="21 columns"):
        sc.design(key, population, 2, **{option: np.ones((4, 21))})


def test_the_local_pivotal_sample_is_evenly_spread():
    points, design = (
        PINES.columns[["east", "north"]].to_numpy(),
        sc.design("local-pivotal", EVEN_PINES, 40),
    )
    spread, plain = (
        np.mean([space.unevenness(points, design.target, units) for units in one.draw_many(100, 1)])
        for one in (design, sc.design("srs", PINES, 40))
    )
    assert spread < plain / 2.5
    assert (
        space.unevenness(np.array([[0], [1], [5], [6.0]]), np.full(4, 0.5), np.array([0, 1]))
        == 0.25
    )


GUIDED = [
    ("cube", TOWNS, 40, {"balance": ["S82", "ME84"]}),
    ("cube", TOWNS.using(y="SS82"), 40, {"balance": ["S82", "CS82"]}),
    ("cube", EVEN_PINES, 60, {"balance": "diameter"}),
    ("local-pivotal", SLOPE, 40, {}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("key", "population", "n", "options"), GUIDED)
def test_their_own_variance_estimators_are_close_where_hajeks_overstates(
    key, population, n, options
):
    keys = ["horvitz-thompson", "horvitz-thompson/hajek"]
    own, usual = (
        sc.simulate(sc.design(key, population, n, **options), 2_000, 1, keys).summary().itertuples()
    )
    assert 0.85 < own.variance_mean / own.sd**2 < 1.5
    assert own.coverage > 0.92
    assert not own.warnings
    assert usual.variance_mean > 2 * usual.sd**2
    assert "high-entropy" in usual.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("cube", {"balance": ["S82", "ME84", "CS82"]}),
        ("local-pivotal", {"spread": ["S82", "CS82"]}),
    ],
)
@pytest.mark.parametrize("y", ["REV84", "S82"])
def test_they_keep_their_promise_or_warn(key, options, y):
    towns = TOWNS.using(y=y)
    for n in (6, 40):
        assert_honest(sc.design(key, towns, n, **options))
    assert_honest(sc.design(key, towns, 40, strata="REG", **options))
    assert_honest(sc.two_stage(towns, "CL", key, 14, "srs", 3, **options))


def test_the_nearest_neighbour_variance_is_the_same_by_table_and_by_tree(monkeypatch):
    design = sc.design("local-pivotal", SLOPE, 40)
    sample = design.draw(1, steps=False)
    by_table = design.estimate(sample).variance
    monkeypatch.setattr("sampling_core.estimators.variances.balanced_and_spread._TABLED_DRAWS", 0)
    assert design.estimate(sample).variance == pytest.approx(by_table, rel=1e-12)


@pytest.mark.parametrize(
    "given",
    [
        ["S82", "ME84"],
        TOWNS.columns[["S82", "ME84"]],
        TOWNS.columns[["S82", "ME84"]].to_numpy(),
        TOWNS.columns.S82,
    ],
)
@pytest.mark.slow
def test_columns_survive_saving_and_pickling(given):
    for design in (
        sc.design("cube", TOWNS, 40, balance=given, strata="REG"),
        sc.two_stage(TOWNS, "CL", "cube", 12, "srs", 2, balance=given),
    ):
        sample = design.draw(1)
        sc.save(stream := io.BytesIO(), design, sample)
        for again in (sc.load(stream.getvalue())[0], pickle.loads(pickle.dumps(design))):
            assert again.draw(1).units.tolist() == sample.units.tolist()
            assert again.estimate(sample).variance == design.estimate(sample).variance


@pytest.mark.slow
def test_advice_weighs_them_when_columns_are_named():
    assert "cube" not in sc.advise(TOWNS, 40).candidates
    balanced = sc.advise(TOWNS, 40, balance=["ME84"])
    assert (balanced.strategy, balanced.variance_estimator) == ("cube", "deville-tille")
    truth = sc.simulate(balanced.design, 3_000, 5).summary().design_effect.iloc[0]
    assert balanced.design_effect == pytest.approx(truth, rel=0.2)
    assert sc.advise(SLOPE, 40, spread=["east", "north"]).strategy == "local-pivotal"
    noise = PINES.size * np.random.default_rng(1).normal(3, 1, len(PINES))
    unhelped = sc.advise(PINES, 40, noise, spread=["east", "north"])
    assert {"cube", "local-pivotal"} <= unhelped.candidates.keys() - {unhelped.strategy}


@pytest.mark.parametrize("key", ["tille", "pivotal", "local-pivotal", "cube"])
def test_a_question_can_be_answered_from_what_it_shows(key):
    design, answered = sc.design(key, sc.example("book-9"), 3), 0
    for question in questions(design, design.draw(2), 2):
        rows = [
            np.array(row[1:], dtype=float) for row in question.facts[1:] if question.kind != "pair"
        ]
        if question.kind == "elimination":
            answer = (1 - rows[1] / rows[0])[
                question.facts[0].index(str(question.units[0] + 1)) - 1
            ]
        elif question.kind.startswith("duel"):
            a, b = rows[0]
            answer = a / (a + b) if a + b <= 1 else (1 - b) / (2 - a - b)
        elif question.kind == "flight":
            forward, back = (float(part.split()[0]) for part in question.prompt.split(" by ")[1:])
            answer = back / (forward + back)
        else:
            continue
        answered += question.check(f"{answer:.5f}")
    assert answered == 1 + key.endswith("pivotal")
