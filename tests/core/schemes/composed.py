"""Small stratified and two-stage designs, and what enumeration says about any design."""

from collections import Counter

import numpy as np

import sampling_core as sc
from sampling_core.schemes.pairing import Pairing
from tests.helpers import claims_no_bias, share_work

EVERY_KEY = [procedure.key for procedure in sc.procedures()]


def population(size, seed=0, **columns):
    rng = np.random.default_rng(seed)
    y = np.round(np.array(size) * rng.uniform(1, 4, len(size)) + rng.uniform(0, 9, len(size)), 1)
    return sc.Population(size, y, columns=columns or None)


def from_space(space, N):
    """πkl and the expected hits."""
    joint, hits = np.zeros((N, N)), np.zeros(N)
    for sample, chance in space.items():
        counts = np.bincount(np.array(sample, dtype=int), minlength=N)
        joint += chance * np.outer(counts > 0, counts > 0)
        hits += chance * counts
    return joint, hits


def check_probabilities(design):
    space, N = design.sample_space(), len(design.population)
    joint, hits = from_space(space, N)
    assert abs(sum(space.values()) - 1) < 1e-11
    np.testing.assert_allclose(design.inclusion("exact").values, np.diagonal(joint), atol=1e-11)
    np.testing.assert_allclose(design.joint_inclusion("exact").values, joint, atol=1e-11)
    np.testing.assert_allclose(design.expected_hits, hits, atol=1e-11)
    some = [N - 1, 0, 2, 0]
    np.testing.assert_allclose(
        design.joint_inclusion(units=some).values, joint[np.ix_(some, some)], atol=1e-11
    )


def check_draws(design, stepped=150):
    """Both ways of drawing give only possible samples, and each pair about as often as it should."""
    space, N = design.sample_space(), len(design.population)
    joint = from_space(space, N)[0]
    rng = np.random.default_rng(1)
    for samples in (
        list(design.draw_many(3_000, rng)),
        [design.draw(rng).units for _ in range(stepped)],
    ):
        counts, reps = Counter(tuple(sorted(sample.tolist())) for sample in samples), len(samples)
        assert counts.keys() <= space.keys()
        seen = from_space({key: count / reps for key, count in counts.items()}, N)[0]
        allowed = 5 * np.sqrt(np.maximum(joint * (1 - joint), 0) / reps) + 2 / reps
        assert (np.abs(seen - joint) <= allowed).all()


def check_estimates(design):
    """Whatever is said to be unbiased is, over every sample. Returns the pairings that were."""
    selection, truth, unbiased = design.selection, design.population.y.sum(), set()
    batch, chances = selection.listed(ordered=True)
    sample = design.draw(3)
    with share_work(selection):
        for estimator in selection.valid_estimators():
            for variance in selection.valid_variances(estimator):
                pair = Pairing(selection, estimator, variance)
                _, totals, variances, _ = pair.apply(batch)
                one = design.estimate(sample, estimator.key, variance=variance.key, rng=1).total
                assert np.isnan(one) or np.nanmin(np.abs(totals - one)) <= 1e-9 * abs(one), pair.key
                if claims_no_bias(pair):
                    assert abs(chances @ totals - truth) < 1e-9 * truth, pair.key
                    if pair.variance_bias == "":
                        spread = chances @ (totals - truth) ** 2
                        assert abs(chances @ variances - spread) < 1e-8 * spread + 1e-9, pair.key
                        unbiased.add(pair.key)
    return unbiased
