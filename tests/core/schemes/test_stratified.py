import itertools
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import sampling_core as sc
from tests.core.schemes.composed import (
    EVERY_KEY,
    check_draws,
    check_estimates,
    check_probabilities,
    population,
)
from tests.helpers import by_formula

# Sizes even enough for every procedure, with the strata interleaved, and one of them taken whole.
SMALL = population([10, 21, 11, 23, 12, 22, 7, 11, 20, 10], zone=list("ababab" + "caba"))
TOWNS = sc.example("mu284")


def small(key):
    return sc.design(key, SMALL, 5, strata="zone", allocation={"a": 2, "b": 2, "c": 1})


def applies(key):
    try:
        for zone in "ab":
            sc.design(key, SMALL.using(where={"zone": zone}), 2)
    except sc.NotApplicable:
        return False
    return True


@pytest.mark.parametrize("key", EVERY_KEY)
@pytest.mark.slow
def test_strata_are_the_plain_designs_side_by_side(key):
    if not applies(key):
        with pytest.raises(
            sc.NotApplicable, match=r"In stratum [ab], .* change the allocation|allocation=.equal"
        ):
            small(key)
        return
    design, zones = small(key), np.array(SMALL.columns.zone)
    spaces = [
        {
            tuple(np.flatnonzero(zones == zone)[list(sample)].tolist()): chance
            for sample, chance in sc.design(key, SMALL.using(where={"zone": zone}), 2)
            .sample_space()
            .items()
        }
        for zone in "ab"
    ]
    expected = {
        tuple(sorted((*a, *b, 6))): spaces[0][a] * spaces[1][b]
        for a, b in itertools.product(*spaces)
    }
    assert design.sample_space() == pytest.approx(expected, abs=1e-13)
    check_probabilities(design)
    check_estimates(design)


@pytest.mark.slow
@pytest.mark.parametrize("key", [key for key in EVERY_KEY if applies(key)])
def test_draws_and_simulations_follow_the_law(key):
    design = small(key)
    check_draws(design)
    row = sc.simulate(design, 4_000, 1).summary().iloc[0]
    assert abs(row["mean"] - row.exact_mean) < 5 * row.mean_se
    _, variance = by_formula(design.selection)
    if np.isfinite(variance):
        assert variance == pytest.approx(row.exact_sd**2, rel=1e-8)


@pytest.mark.parametrize("key", ["rao-sampford", "poisson", "multinomial", "srs", "chromy"])
def test_take_all_units_and_zero_sizes_within_strata(key):
    units = population([0, 3, 40, 2, 5, 1, 6, 2, 90, 4], zone=[1] * 5 + [2] * 5)
    design = sc.design(key, units, 6, strata="zone", allocation="equal")
    check_probabilities(design)
    check_draws(design, 60)
    check_estimates(design)


@pytest.mark.parametrize("rule", ["size", "proportional", "equal", "neyman"])
@pytest.mark.parametrize("seed", range(15))
def test_every_rule_keeps_its_bounds_and_is_the_best_in_whole_numbers(rule, seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 9, 4)
    zone, size = np.repeat(range(4), counts), np.ceil(rng.lognormal(1, 1.5, counts.sum()))
    least = np.minimum(counts, 2)
    n = int(rng.integers(least.sum(), counts.sum() + 1))
    found = np.array(
        list(sc.design("srs", size, n, strata=zone, allocation=rule).allocation.values())
    )
    rivals = [
        r for r in map(np.array, itertools.product(*map(range, least, counts + 1))) if r.sum() == n
    ]
    assert any((found == rival).all() for rival in rivals)
    if rule == "neyman":
        costs = np.array(
            [N**2 * size[zone == h].var(ddof=1) if N > 1 else 0 for h, N in enumerate(counts)]
        )
        assert (costs / found).sum() == pytest.approx(
            min((costs / rival).sum() for rival in rivals)
        )
    else:
        weights = {"size": np.bincount(zone, size), "proportional": counts, "equal": np.ones(4)}[
            rule
        ]
        quotas = np.clip(np.geomspace(1e-5, 1e2, 200_001)[:, None] * weights, least, counts)
        assert np.abs(found - quotas[np.abs(quotas.sum(axis=1) - n).argmin()]).max() < 1.001


def test_the_default_allocations():
    by_region = TOWNS.columns.groupby("REG").P75
    for key, weights in (("rao-sampford", by_region.sum()), ("srs", by_region.size())):
        allocation = sc.design(key, TOWNS, 40, strata="REG").allocation
        assert list(allocation) == list(range(1, 9))
        assert np.abs(list(allocation.values()) - 40 * weights / weights.sum()).max() < 1
    seats = sc.design("srs", TOWNS, 40, strata="REG", allocation="neyman", allocate_by="S82")
    assert (
        seats.allocation
        == sc.design("srs", TOWNS.using("S82"), 40, strata="REG", allocation="neyman").allocation
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strata": ["a", None, *"ababcaba"]}, "blank for unit 2"),
        ({"strata": [1.0, np.nan, *[2.0] * 8]}, "blank for unit 2"),
        ({"strata": ["a", " ", *"ababcaba"]}, "blank for unit 2"),
        ({"strata": [1, 2]}, "10 units but 2 values"),
        ({"strata": "zones"}, "Did you mean 'zone'"),
        ({"strata": "zone", "allocation": {"a": 2, "b": 3, "c": 1}}, "adds up to 6, but n is 5"),
        ({"strata": "zone", "allocation": {"a": 2, "b": 3}}, "leaves out stratum c"),
        ({"strata": "zone", "allocation": {"a": 2, "b": 2, "d": 1}}, "no stratum 'd'"),
        (
            {"strata": "zone", "allocation": {"a": 2, "b": 3, "c": 0}},
            "stratum c must be at least 1",
        ),
        ({"strata": "zone", "allocation": {"a": 2, "b": 1, "c": 2}}, "In stratum c.*only 1 unit"),
        ({"strata": "zone", "allocation": "optimal"}, "no allocation"),
        ({"strata": list("aabbccddee")}, "n must be at least 10"),
        ({"allocation": "size"}, "needs strata"),
        ({"strata": "zone", "allocate_by": "zone"}, "'zone' cannot be used"),
        ({"certain_from": 10}, "9 units are of size 10 or more"),
    ],
)
def test_refusals_name_the_cause(options, cause):
    with pytest.raises(sc.BadInput, match=cause):
        sc.design("brewer", SMALL, 5, **options)


def test_a_procedure_for_pairs_is_shown_the_way():
    with pytest.raises(sc.NotApplicable, match=r'stratum 1.*allocation="equal" with n = 16'):
        sc.design(next(p for p in sc.procedures() if p.pairs_only), TOWNS, 40, strata="REG")


def test_a_stratum_without_any_size():
    units = population([0, 0, 0, 1, 2, 3], zone=list("aaabbb"))
    assert "horvitz-thompson/sen-yates-grundy" in check_estimates(
        sc.design("srs", units, 4, strata="zone")
    )
    with pytest.raises(sc.BadInput, match="zero in stratum a"):
        sc.design("brewer", units, 4, strata="zone")


def test_a_single_draw_has_no_variance_unless_strata_are_collapsed():
    design = sc.design("brewer", SMALL, 3, strata="zone", allocation=dict.fromkeys("abc", 1))
    sample = design.draw(1)
    plain = design.estimate(sample)
    assert np.isnan(plain.variance)
    assert "stratum a and stratum b" in plain.warnings[-1]
    assert "collapse" in plain.warnings[-1]
    collapsed = design.estimate(sample, variance="collapsed-strata")
    assert collapsed.variance == pytest.approx((collapsed.terms[1] - collapsed.terms[2]) ** 2)
    assert collapsed.degrees_of_freedom == 1
    assert "too wide on average" in collapsed.warnings[0]


def test_degrees_of_freedom_and_a_sample_in_any_order():
    design = sc.design("rao-sampford", TOWNS, 40, strata="REG")
    units = design.draw(1).units
    estimate, shuffled = design.estimate(units), design.estimate(units[::-1])
    assert estimate.degrees_of_freedom == 40 - (design.target == 1).sum() - 8
    assert (shuffled.total, shuffled.variance) == pytest.approx((estimate.total, estimate.variance))
    stranger = np.setdiff1d(np.flatnonzero(TOWNS.columns.REG == 2), units)[0]
    with pytest.raises(sc.BadInput, match="units in stratum 2 and not"):
        design.estimate([*units[:-1], stranger])


def test_permanent_numbers_stay_with_their_units_in_strata():
    numbers = np.random.default_rng(2).random(284)
    design = sc.design("pareto", TOWNS, 40, strata="REG")
    expected = []
    for region, n in design.allocation.items():
        rows = np.flatnonzero(region == TOWNS.columns.REG)
        plain = sc.design("pareto", TOWNS.size[rows], n)
        expected += rows[plain.draw(uniforms=numbers[rows]).units].tolist()
    assert design.draw(uniforms=numbers).units.tolist() == expected


@pytest.mark.parametrize("key", ["systematic", "chromy"])
def test_sorting_is_the_same_design_on_the_sorted_list(key):
    order = (
        SMALL.columns.assign(size=SMALL.size)
        .sort_values(["zone", "size"], kind="stable")
        .index.to_numpy()
    )
    units = SMALL.using(y=SMALL.y)
    design = sc.design(
        key,
        units,
        4,
        sort_by=np.column_stack(
            [np.unique(SMALL.columns.zone, return_inverse=True)[1], SMALL.size]
        ),
    )
    plain = sc.design(key, sc.Population(SMALL.size[order], SMALL.y[order]), 4)
    sample = design.draw(5)
    assert sample.units.tolist() == order[plain.draw(5).units].tolist()
    assert design.estimate(sample).variance == pytest.approx(plain.estimate(plain.draw(5)).variance)
    check_probabilities(design)
    check_draws(design)
    counts = np.bincount(
        TOWNS.columns.REG[
            sc.design(key, TOWNS.using("S82"), 40, sort_by=["REG", "P75"]).draw(1).units
        ]
    )[1:]
    shares = TOWNS.columns.groupby("REG").S82.sum()
    assert np.abs(counts - 40 * shares / shares.sum()).max() < 2


def test_units_taken_for_certain():
    design = sc.design("brewer", sc.Population([1, 1, 50, 50], [1, 2, 3, 4]), 2, certain_from=50)
    assert design.sample_space() == {(2, 3): 1}
    assert "no sample can hold units 1 and 2" in design.estimate(design.draw(1)).warnings[0]
    for key in ("brewer", "srs", "multinomial"):
        for strata in (None, "REG"):
            design = sc.design(key, TOWNS, 40, certain_from=100, strata=strata)
            assert (design.inclusion().values[TOWNS.size >= 100] == 1).all()
            assert design.expected_hits.sum() == pytest.approx(40)
    check_estimates(small := sc.design("rao-sampford", SMALL, 5, certain_from=22))
    check_probabilities(small)


@pytest.mark.parametrize("method", ["root-frequency", "equal-totals"])
@pytest.mark.parametrize("count", [1, 2, 5, 12])
def test_size_strata_are_runs_of_sizes(method, count):
    strata = sc.size_strata(TOWNS, count, method)
    assert sorted(set(strata.tolist())) == list(range(1, count + 1))
    for h in range(1, count):
        assert TOWNS.size[strata == h].max() < TOWNS.size[strata == h + 1].min()


def test_size_strata_against_known_cuts():
    # For an exponential density the cumulated root is 1 − exp(−x/2), cut off at the largest value.
    size = -np.log1p(-(np.arange(200_000) + 0.5) / 200_000)
    strata, top = sc.size_strata(size, 4), -np.expm1(-size.max() / 2)
    expected = -2 * np.log1p(-top * np.array([0.25, 0.5, 0.75]))
    np.testing.assert_allclose([size[strata == h].max() for h in (1, 2, 3)], expected, rtol=0.02)
    assert np.bincount(sc.size_strata(size, 4, "equal-totals", gamma=0)).tolist() == [
        0,
        *[50_000] * 4,
    ]
    np.testing.assert_allclose(
        np.bincount(sc.size_strata(size, 4, "equal-totals"), size)[1:], size.sum() / 4, rtol=1e-3
    )
    design = sc.design("srs", TOWNS, 40, strata=sc.size_strata(TOWNS, 4, certain_from=100))
    assert design.allocation[4] == (TOWNS.size >= 100).sum()
    with pytest.raises(sc.BadInput, match="2 different sizes cannot make 3 strata"):
        sc.size_strata([1, 1, 2], 3)


def test_simulated_pairs_are_exact_across_strata():
    design = small("brewer")
    exact, found = design.joint_inclusion(), design.joint_inclusion("simulated", reps=5_000)
    assert (found.method, found.reps, found.standard_error[0, 1]) == ("simulated", 5_000, 0)
    assert (np.abs(found.values - exact.values) <= 5 * found.standard_error + 1e-15).all()


@pytest.mark.slow
def test_another_process_gives_the_same_numbers():
    strata = sc.size_strata(TOWNS, 4, certain_from=100)
    designs = [
        sc.design("poisson", TOWNS, 40, strata=strata, sort_by="REG"),
        sc.two_stage(TOWNS, "CL", "brewer", 10, "srs", 2),
    ]
    with ProcessPoolExecutor(1) as pool:
        for design in designs:
            keys = ["horvitz-thompson", "regression"]
            assert (
                pickle.loads(pickle.dumps(design)).draw(1).units.tolist()
                == design.draw(1).units.tolist()
            )
            assert (
                sc.simulate(design, 4_000, 1, keys, executor=pool)
                .summary()
                .equals(sc.simulate(design, 4_000, 1, keys).summary())
            )


@pytest.mark.parametrize(
    ("n", "structure", "shares", "ending"),
    [
        (4, {}, [2, 2], "total size, but none gets fewer than two."),
        (9, {}, [4, 5], "total size, but none gets more than it has."),
        (6, {"allocation": "proportional"}, [3, 3], "their numbers of units."),
        (4, {"allocation": "equal"}, [2, 2], "strata equally."),
        (7, {"allocation": "equal", "certain_from": 100}, [3, 4], "sharing the rest equally."),
    ],
)
def test_the_first_step_names_what_keeps_the_shares_from_the_rule(n, structure, shares, ending):
    sizes = [10, 15, 20, 25, 30, 35, 40, 45, 60, 120]
    design = sc.design("brewer", sizes, n, strata=list("NNNNNSSSSS"), **structure)
    first = design.draw(1).steps[0]
    assert first.shares.tolist() == shares
    assert ending in first.sentence
