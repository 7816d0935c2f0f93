"""How far the standard error of R's package `survey` lies from ours, for a design that it can only approximate.

Its formulas are worked out here on trial samples, so that the comparison needs no R.
"""

from typing import cast

import numpy as np

from ..estimators.linearisation import counts_every_hit
from ..laws.base import Batch
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..populations.modelled_y import modelled_y
from ..schemes.base import Scheme
from ..schemes.pairing import Pairing
from ..schemes.two_stage import TwoStage

_MOST_TRIALS = 200
_FEWEST_TRIALS = 10
_WORK = 20_000_000


def counts_hits(pair: Pairing) -> bool:
    """Whether R needs a row for each hit, and no finite population correction."""
    return counts_every_hit(pair.selection, pair.estimator)


def as_poisson(pair: Pairing) -> bool:
    """Whether R is told that the units were drawn independently."""
    selection = pair.selection
    return not (selection.clusters or selection.distinct_and_fixed or counts_hits(pair))


def tabled_pi(stage: Scheme, whole: Scheme) -> Floats:
    """One stage's factor of the πk in the table of a sample, for each of its population's units."""
    if whole.target_will_do and not whole.repeats:
        return stage.in_population(stage.target)
    return stage.in_population(stage.pi if whole.has_pi else stage.rough_pi)


def by_targets(pair: Pairing) -> bool:
    """Whether the finite population correction takes the targets in place of the πk."""
    selection = pair.selection
    fits = selection.distinct_and_fixed and bool((selection.target <= 1).all())
    return pair.estimator.by_target and fits


def stages_of(pair: Pairing) -> TwoStage:
    """For a design with clusters."""
    return cast(TwoStage, pair.selection)


def cluster_fractions(pair: Pairing) -> Floats:
    """Each cluster's finite population correction: 1 if it is certain, and 0 if it passes for drawn with replacement."""
    first = stages_of(pair).first
    if pair.variance.by_stage and not first.repeats:
        return tabled_pi(first, pair.selection)
    return first.in_population(np.zeros(first.N))


def _numbered(*keys: Ints | Bools) -> Ints:
    """A number from 0 for each combination of the keys."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def _brewer(t: Floats, stratum: Ints, fractions: Floats) -> float:
    """With pps = "brewer". A lone draw is not centred, as with survey.lonely.psu = "adjust"."""
    m = np.bincount(stratum)[stratum]
    deviations = t - (m > 1) * np.bincount(stratum, t)[stratum] / m
    return float((1 - fractions) * m / np.maximum(m - 1, 1) @ deviations**2)


def _dealt(pair: Pairing, units: Ints, cluster: Ints) -> Ints:
    """The table does not say which hit of its cluster a unit came from, so each is dealt to one in turn."""
    second, hit = stages_of(pair).second, np.zeros(len(units), dtype=np.intp)
    for number in np.unique(cluster):
        rows = np.flatnonzero(cluster == number)
        _, firsts, unit, hits = np.unique_all(units[rows])
        count = max(round(len(rows) / stages_of(pair).m), 1 if second.repeats else hits.max())
        hit[rows[np.argsort(firsts[unit], kind="stable")]] = np.arange(len(rows)) % count
    return hit


def _two_stages(pair: Pairing, units: Ints, t: Floats, stratum: Ints) -> float:
    selection = stages_of(pair)
    cluster, second = selection.cluster_of[units], selection.second
    outer = cluster_fractions(pair)[cluster]
    psu = _numbered(cluster)
    if selection.first.repeats:
        psu = _numbered(cluster, _dealt(pair, units, cluster) * (outer < 1))
    one = np.unique(psu, return_index=True)[1]
    totals = np.asarray(np.bincount(psu, t), dtype=float)
    between = _brewer(totals, _numbered(stratum, outer == 1)[one], outer[one])
    inner = np.zeros(len(t)) if second.repeats else tabled_pi(second, selection)[units]
    return between + _brewer(t * np.sqrt(outer), _numbered(psu, inner == 1), inner)


def _weighted_answers(pair: Pairing, batch: Batch) -> tuple[Ints, Floats]:
    """Each y times its weight, or its residual where R calibrates."""
    selection, estimator = pair.selection, pair.estimator
    terms = selection.terms(estimator.of_weights(), batch)
    if estimator.weights:
        return terms.units, terms.values * terms.of(selection.y)
    return terms.units, np.hstack([part.varying for part in terms.strata or [terms]])


def survey_variances(pair: Pairing, batch: Batch) -> Floats:
    """What `svytotal` gives for each sample, once the design is declared as the functions above say."""
    selection, found = pair.selection, []
    strata = selection.strata.number_of if selection.strata else None
    fractions: Floats = np.zeros(len(selection.population))
    if by_targets(pair):
        fractions = selection.in_population(selection.target)
    elif not counts_hits(pair):
        fractions = tabled_pi(selection, selection)
    for drawn, values in zip(*_weighted_answers(pair, batch), strict=True):
        units, t = selection.positions[drawn[drawn >= 0]], values[drawn >= 0]
        stratum = np.zeros_like(units) if strata is None else strata[units]
        if as_poisson(pair) or not len(units):
            found.append((1 - fractions[units]) @ t**2)
        elif selection.clusters:
            found.append(_two_stages(pair, units, t, stratum))
        else:
            found.append(_brewer(t, stratum, fractions[units]))
    return np.array(found)


def error_ratios(pair: Pairing) -> tuple[Floats, bool]:
    """R's standard error over ours in seeded trial samples, and whether they are for the frame's own y.

    A made-up y stands in if the frame has none, or one that leaves no error to compare.
    """
    selection = pair.selection
    cost = selection.draw_cost + (selection.pair_cost if pair.needs_table else 100 * selection.n)
    trials = min(max(_WORK // cost, _FEWEST_TRIALS), _MOST_TRIALS)
    batch = selection.draw(trials, np.random.default_rng(0))

    def ratios(with_y: Scheme) -> Floats:
        own = pair._replace(selection=with_y)
        ours = own.apply(batch).variances
        found = quotient(survey_variances(own, batch), ours)
        beyond_rounding = ours > (1e-9 * np.abs(with_y.y).sum()) ** 2
        return np.asarray(np.sqrt(found[beyond_rounding & np.isfinite(found)]))

    if selection.knows_y and 2 * len(found := ratios(selection)) > trials:
        return found, True
    return ratios(selection.with_y(modelled_y(selection.population.size))), False
