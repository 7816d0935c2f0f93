"""Independent checks that several test files share."""

import re
from collections import Counter
from contextlib import contextmanager
from unittest import mock

import numpy as np
from scipy.special import chdtrc

import sampling_core as sc
from sampling_core.diagnostics.accuracy import Effort, accuracy
from sampling_core.diagnostics.warnings import warnings_for
from sampling_core.schemes.pairing import Pairing
from sampling_ui.visit.sources import of_case

KEYS = [procedure.key for procedure in sc.procedures()]


def design_of(procedure, case=None):
    case = case or procedure.example
    return sc.design(procedure.key, of_case(case).population, case.n, **case.options)


def design_or_none(key, population, n, **options):
    try:
        return sc.design(key, population, n, **options)
    except (sc.NotApplicable, sc.TooLarge):
        return None


def joint_from(space, N):
    joint = np.zeros((N, N))
    for sample, probability in space.items():
        units = sorted(set(sample))
        joint[np.ix_(units, units)] += probability
    return joint


def upper(matrix):
    return matrix[np.triu_indices(len(matrix), 1)]


def assert_same_distribution(one, other, tolerance=1e-9):
    for sample in one.keys() | other.keys():
        assert abs(one.get(sample, 0) - other.get(sample, 0)) <= tolerance, sample


def assert_fits(rows, space):
    """A χ² test, strict enough to catch a wrong law and loose enough for thousands of uses."""
    counts = Counter()
    for row, times in Counter(map(tuple, rows)).items():
        counts[tuple(sorted(unit for unit in row if unit >= 0))] += times
    assert counts.keys() <= space.keys(), "an impossible sample was drawn"
    seen = np.array([counts[sample] for sample in space])
    expected = seen.sum() * np.array(list(space.values()))
    rare = expected < 10
    if rare.any():
        seen = np.append(seen[~rare], seen[rare].sum())
        expected = np.append(expected[~rare], expected[rare].sum())
    statistic = 2 * (seen[seen > 0] @ np.log(seen[seen > 0] / expected[seen > 0]))
    assert len(seen) == 1 or chdtrc(len(seen) - 1, max(statistic, 0)) > 1e-6


def first_size(population, size):
    return sc.Population([size, *population.size[1:]], population.y)


def by_formula(selection, estimator=None, effort=Effort.EXACT):
    """The mean and variance that `accuracy` gives. At this effort, it lists no samples."""
    found = accuracy(selection, estimator, effort)
    return selection.true_total + found.bias.value, found.variance.value


def claims_no_bias(pair):
    selection = pair.selection
    return not len(selection.unseen) and (selection.n == 0 or pair.estimator.unbiased(selection))


def srs_variance(y, n):
    return len(y) * (len(y) - n) / n * np.var(y, ddof=1)


@contextmanager
def share_work(selection):
    """The warnings of every pairing simulate the same seeded samples, so they can share them.

    The pairings of one estimator can also share its terms on those samples.
    """
    draw, terms, drawn, found = selection.draw, type(selection).terms, {}, {}

    def draw_once(reps, rng):
        key = (reps, repr(rng.bit_generator.state))
        if key not in drawn:
            drawn[key] = draw(reps, rng), rng.bit_generator.state
        batch, rng.bit_generator.state = drawn[key]
        return batch

    def terms_once(owner, estimator, batch):
        # The owner may be a copy of the selection with another y.
        key = (id(owner), estimator.key, id(batch))
        if key not in found:
            found[key] = terms(owner, estimator, batch), owner, batch  # so no other gets their ids
        return found[key][0]

    with (
        mock.patch.object(selection, "draw", draw_once),
        mock.patch.object(type(selection), "terms", terms_once),
    ):
        yield


def assert_honest(design):
    """The samples here are not those that the warnings simulate."""
    selection, rng = design.selection, np.random.default_rng(2024)
    batch, coins = selection.draw(1_000, rng), rng.random(1_000)
    with share_work(selection):
        for estimator in selection.valid_estimators():
            for variance in selection.valid_variances(estimator):
                pair = Pairing(selection, estimator, variance)
                totals, _, halves = pair.apply(batch, coins).outcomes(0.95)
                coverage = np.mean(abs(totals - design.population.y.sum()) <= halves)
                assert coverage >= 0.8 or warnings_for(pair), (pair.key, coverage)
                for sentence in warnings_for(pair):
                    assert re.fullmatch(
                        r"([A-Z][^.]*\. )+To mend that, [^.]*\b(use|floor|draw)\b[^.]*\.", sentence
                    )
