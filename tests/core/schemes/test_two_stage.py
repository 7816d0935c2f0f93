import itertools
from collections import defaultdict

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

# Clusters of 3, 3, 2, 1 and 3 units, interleaved, with nearly even totals.
SMALL = population([10, 11, 17, 11, 10, 16, 34, 12, 11, 10, 12, 11], block=list("abcabcdabeee"))
# The same with few clusters and more units in each, for the second stage.
DEEP = population([10, 11, 12, 10, 11, 20, 22, 21, 23, 20, 30], block=list("aaaaabbbbbc"))
UNEVEN = population([1, 2, 3, 30, 25, 40, 2, 4, 5, 3, 0, 1], block=list("aaabbbccdddd"))


def by_hand(design, first, second, **options):
    """The sample space, from plain designs on the clusters and on each cluster."""
    units = design.population
    blocks = np.array(units.columns.block)
    rows = [np.flatnonzero(blocks == block) for block in sorted(set(blocks))]
    inner = [
        {
            tuple(own[list(sample)].tolist()): p
            for sample, p in sc.design(second, units.size[own], design.spec.per_cluster)
            .sample_space()
            .items()
        }
        if len(own) >= design.spec.per_cluster
        else {tuple(own.tolist()): 1}
        for own in rows
    ]
    space = defaultdict(float)
    for clusters, chance in (
        sc.design(first, [units.size[own].sum() for own in rows], design.n, **options)
        .sample_space()
        .items()
    ):
        for parts in itertools.product(*(inner[c].items() for c in clusters)):
            space[tuple(sorted(sum((sample for sample, _ in parts), ())))] += chance * np.prod(
                [p for _, p in parts]
            )
    return dict(space)


def check(design, first, second, **options):
    assert design.sample_space() == pytest.approx(
        by_hand(design, first, second, **options), abs=1e-13
    )
    check_probabilities(design)
    unbiased = check_estimates(design)
    row = sc.simulate(design, 2_000, 1).summary().iloc[0]
    assert abs(row["mean"] - row.exact_mean) <= 5 * row.mean_se
    mean, variance = by_formula(design.selection)
    if np.isfinite(variance):
        assert (mean, variance) == pytest.approx((row.exact_mean, row.exact_sd**2), rel=1e-8)
    return unbiased


@pytest.mark.slow
@pytest.mark.parametrize("key", EVERY_KEY)
@pytest.mark.parametrize("stage", ["first", "second"])
def test_every_procedure_at_either_stage(key, stage):
    units, first, second = (SMALL, key, "srs") if stage == "first" else (DEEP, "rao-sampford", key)
    try:
        design = sc.two_stage(units, "block", first, 2, second, 2)
    except sc.NotApplicable as refusal:
        assert str(refusal).startswith("At the first stage" if stage == "first" else "In cluster")  # noqa: PT017
        return
    check(design, first, second)
    check_draws(design, 80)


@pytest.mark.parametrize(
    ("first", "n", "second", "options", "unbiased"),
    [
        ("rao-sampford", 3, "srs", {}, "horvitz-thompson/two-stage"),
        ("srs", 4, "srs", {}, "horvitz-thompson/two-stage"),
        ("poisson", 3, "srs", {}, "horvitz-thompson/two-stage"),
        ("rao-hartley-cochran", 2, "srs", {}, "rao-hartley-cochran/two-stage"),
        ("multinomial", 3, "srs", {}, "hansen-hurwitz/ultimate-cluster"),
        ("multinomial", 2, "brewer", {}, None),
        ("systematic", 3, "srs", {"minimum_replacement": True}, None),
        ("random-systematic", 5, "srs", {"minimum_replacement": True}, None),
        ("chromy", 4, "poisson", {"minimum_replacement": True}, None),
        ("deming", 4, "srs", {"minimum_replacement": True}, "hansen-hurwitz/two-stage"),
    ],
)
@pytest.mark.slow
def test_take_all_clusters_repeated_hits_and_small_clusters(first, n, second, options, unbiased):
    design = sc.two_stage(UNEVEN, "block", first, n, second, 2, **options)
    found = check(design, first, second, **options)
    assert unbiased is None or unbiased in found
    check_draws(design, 80)


@pytest.mark.parametrize("first", ["rao-sampford", "multinomial", "poisson", "rao-hartley-cochran"])
@pytest.mark.slow
def test_strata_at_the_first_stage(first):
    units = population(
        [3, 4, 2, 5, 6, 3, 4, 6, 5, 1], block=list("aaabcddeff"), zone=[1] * 5 + [2] * 5
    )
    design = sc.two_stage(units, "block", first, 4, "srs", 2, strata="zone")
    assert design.allocation == {1: 2, 2: 2}
    check_probabilities(design)
    check_draws(design, 80)
    assert any(key.endswith("/two-stage") for key in check_estimates(design))


def test_clusters_drawn_by_their_counts_are_self_weighting():
    units = sc.example("mu284")
    design = sc.two_stage(units, "CL", "brewer", 10, "srs", 3, cluster_size="count")
    np.testing.assert_allclose(design.inclusion().values, 30 / 284)
    assert np.ptp(sc.two_stage(units, "CL", "brewer", 10, "srs", 3).inclusion().values) > 0.1


def test_one_unit_in_each_cluster_needs_the_ultimate_cluster_estimator():
    design = sc.two_stage(SMALL, "block", "brewer", 3, "srs", 1)
    sample = design.draw(1)
    assert design.estimate(sample).variance_estimator == "ultimate-cluster"
    both = design.estimate(sample, variance="two-stage")
    assert np.isnan(both.variance)
    assert "use the ultimate-cluster" in both.warnings[-1]


@pytest.mark.parametrize(
    ("sizes", "taken"),
    [
        ([100, 3, 2, 5, 5, 5, 6, 6, 6], "cluster a and to unit 1"),
        ([5, 5, 5, 6, 6, 6, 3, 2, 100], "cluster c and to unit 9"),
    ],
)
def test_single_draws_at_both_stages_name_the_cluster_and_the_unit_that_crowd_them(sizes, taken):
    units = population(sizes, block=list("aaabbbccc"))
    design = sc.two_stage(units, "block", "brewer", 2, "brewer", 2)
    (warning,) = (one for one in design.estimate(design.draw(1)).warnings if "goes to" in one)
    assert f"goes to {taken}, so large" in warning


@pytest.mark.parametrize("statistic", ["total", "mean"])
def test_two_stages_that_take_everything_are_a_census(statistic):
    design = sc.two_stage(SMALL, "block", "brewer", 5, "srs", 3)
    found = design.estimate(design.draw(1), statistic=statistic)
    truth = SMALL.y.sum() if statistic == "total" else SMALL.y.mean()
    assert (found.value, found.variance) == (pytest.approx(truth), 0)
    assert sorted(found.units) == list(range(len(SMALL)))
    assert any("Nothing was left to chance" in step.sentence for step in found.steps)


@pytest.mark.parametrize("first", ["brewer", "multinomial"])
def test_the_units_alone_give_the_same_estimate(first):
    design = sc.two_stage(UNEVEN, "block", first, 3, "srs", 2)
    for seed in range(10):
        sample = design.draw(seed)
        one, other = design.estimate(sample), design.estimate(sample.units.tolist())
        assert (one.total, one.variance) == pytest.approx((other.total, other.variance))
    with pytest.raises(sc.BadInput, match="cannot come from this design"):
        design.estimate(sample.units[:-1])


@pytest.mark.parametrize("options", [{}, {"minimum_replacement": True}])
def test_simulated_probabilities_have_honest_errors(options):
    design = sc.two_stage(UNEVEN, "block", "random-systematic", 3, "brewer", 2, **options)
    for ask in (design.inclusion, design.joint_inclusion):
        exact, found = ask("exact"), ask("simulated", reps=4_000)
        assert found.method == "simulated"
        assert (np.abs(found.values - exact.values) <= 5 * found.standard_error + 1e-12).all()


def test_refusals():
    with pytest.raises(sc.BadInput, match="Cluster a lies in both stratum 1 and stratum 2"):
        sc.two_stage(SMALL, "block", "srs", 4, "srs", 2, strata=[1] * 6 + [2] * 6)
    with pytest.raises(sc.BadInput, match="cluster is blank for unit 1"):
        sc.two_stage(SMALL, ["", *"bcabcdabeee"], "srs", 2, "srs", 2)
    with pytest.raises(sc.BadInput, match=r"first stage.*only 5 clusters"):
        sc.two_stage(SMALL, "block", "srs", 6, "srs", 2)
    with pytest.raises(sc.NotApplicable, match="In cluster a"):
        sc.two_stage([1, 2, 3, 4, 1, 1], list("aaaabb"), "srs", 1, "midzuno", 2)
