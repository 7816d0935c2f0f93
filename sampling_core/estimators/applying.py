"""Estimates and their variances for a table of samples, put together over strata and stages."""

from typing import NamedTuple

import numpy as np

from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints, padded
from .choices import clusters_with_own_term, is_single_draw, stage_uses
from .guided import fitted_rows
from .selection import Selection
from .stages import TwoStages
from .strata import Strata, shares_or_ones, shifted, with_a_column
from .terms import Terms
from .totals import FITTED, Estimator
from .variance_formulas import Given, with_replacement_in_groups
from .variances import COLLAPSED, VarianceEstimator


class Spread(NamedTuple):
    variances: Floats
    freedom: Ints
    """The degrees of freedom of each sample's t interval."""


def terms_of(selection: Selection, estimator: Estimator, batch: Batch) -> Terms:
    batch = with_a_column(batch)
    if estimator.key in FITTED:
        return estimator.terms(selection, batch)._replace(
            shares=batch.shares, clusters=batch.clusters
        )
    if isinstance(selection, TwoStages):
        values = selection.weights(batch) * padded(selection.y)[batch.units]
        return Terms(batch.units, values, batch.shares, clusters=batch.clusters)
    if not isinstance(selection, Strata):
        return estimator.terms(selection, batch)
    strata = [
        estimator.terms(
            part, Batch(units, None if batch.shares is None else cells.of(batch.shares))
        )
        for part, (units, cells) in zip(selection.parts, selection.pieces(batch.units), strict=True)
    ]
    units = selection.side_by_side([Batch(terms.units) for terms in strata], len(batch.units)).units
    return Terms(units, np.hstack([terms.values for terms in strata]), strata=strata)


def spread_of(variance: VarianceEstimator, given: Given) -> Spread:
    selection = given.selection
    if isinstance(selection, TwoStages):
        return _over_stages(selection, variance, given)
    if isinstance(selection, Strata):
        return _over_strata(selection, variance, given)
    freedom = given.terms.counts - 1
    if variance.key == "replicates" and selection.subsamples:
        freedom[:] = selection.subsamples - 1
    elif variance.key == "deville-tille":
        freedom -= fitted_rows(selection) - 1
    return Spread(variance.compute(given), freedom)


def _of_a_part(variance: VarianceEstimator, given: Given) -> Spread:
    if is_single_draw(given.selection):
        return Spread(given.undefined(), given.terms.counts - 1)
    variances, freedom = spread_of(variance, given)
    return Spread(variances, np.maximum(freedom, 0))


def _over_strata(selection: Strata, variance: VarianceEstimator, given: Given) -> Spread:
    terms = given.terms
    strata = terms.strata or [
        Terms(
            units, cells.of(terms.varying), None if terms.shares is None else cells.of(terms.shares)
        )
        for units, cells in selection.pieces(terms.units)
    ]
    if variance.key == COLLAPSED:
        groups = [[strata[h] for h in group] for group in collapsed(selection)]
        return Spread(*with_replacement_in_groups(groups))
    # Durbin's device tosses a coin in every stratum.
    tosser = None if given.coins is None else np.random.default_rng(int(given.coins[0] * 2**53))
    spreads = []
    for part, own in zip(selection.parts, strata, strict=True):
        coins = tosser.random(len(own.units)) if tosser and variance.key == "durbin" else None
        spreads.append(_of_a_part(variance, given._replace(selection=part, terms=own, coins=coins)))
    return Spread(*(np.sum(column, axis=0) for column in zip(*spreads, strict=True)))


def collapsed(selection: Strata) -> list[list[int]]:
    """Strata with a single draw go two by two, in order. An odd one joins the last pair, or its neighbour."""
    single = [h for h, part in enumerate(selection.parts) if is_single_draw(part)]
    others = [[h] for h, part in enumerate(selection.parts) if not is_single_draw(part)]
    pairs = [single[k : k + 2] for k in range(0, len(single) - 1, 2)]
    if len(single) % 2:
        (pairs[-1] if pairs else others[max(single[0] - 1, 0)]).append(single[-1])
    return others + pairs


def _over_stages(selection: TwoStages, variance: VarianceEstimator, given: Given) -> Spread:
    """The first stage's formula on the clusters' estimated totals, plus ΣV̂/π (Durbin 1953, Raj 1966)."""
    terms, (first, second) = given.terms, stage_uses(selection, variance)
    clusters, reps = terms.clusters, len(terms.units)
    assert clusters is not None
    weights = selection.slot_weights(clusters).ravel()
    units, t = terms.units.reshape(len(weights), -1), terms.varying.reshape(len(weights), -1)
    shares = shares_or_ones(Batch(terms.units, terms.shares)).reshape(units.shape)
    within, freedom = np.zeros(len(weights)), np.zeros(len(weights), dtype=np.intp)
    counted = set(clusters_with_own_term(selection, variance))
    for cluster, slots in selection.slots_by_cluster(clusters):
        if cluster in counted:
            part, skipped = selection.within[cluster], len(selection.outright[cluster])
            own = slice(skipped, skipped + part.n if part.fixed_size else None)
            drawn = shifted(units[slots, own], -selection.starts[cluster] - skipped)
            inside = Given(
                part,
                second.estimator.key,
                Terms(drawn, t[slots, own], shares[slots, own]),
                given.gamma,
                None,
            )
            variances, freedom[slots] = _of_a_part(second.variance, inside)
            # The terms carry the cluster's weight, so their formula carries its square.
            within[slots] = variances / weights[slots]
    within = within.reshape(reps, -1).sum(axis=1)
    if not selection.first.n:
        return Spread(within, freedom.reshape(reps, -1).sum(axis=1))
    totals = t.sum(axis=1).reshape(reps, -1)[:, len(selection.sure_clusters) :]
    outer = Given(
        first.selection,
        first.estimator.key,
        Terms(clusters.units, totals, clusters.shares),
        given.gamma,
        None,
    )
    between = spread_of(first.variance, outer)
    lonely = is_single_draw(selection.first)
    return Spread(outer.undefined() if lonely else between.variances + within, between.freedom)
