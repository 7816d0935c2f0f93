"""Variance estimators for balanced and for spread samples, which the usual ones overstate."""

import numpy as np
from scipy.spatial import KDTree

from ...numerics.arrays import Floats, Ints, quotient
from ...numerics.space import squared_distances
from ..selection import Selection
from .formulas import Given

_TABLED_DRAWS = 200
_CELLS = 2**18


def fitted_rows(selection: Selection) -> int:
    """How many balancing variables the fit allows for. A small sample keeps half its draws for the residuals."""
    return (
        1 if selection.balanced is None else max(min(len(selection.balanced), selection.n // 2), 1)
    )


def balancing_fit(given: Given) -> tuple[Floats, Floats]:
    """The residuals of t about the balancing variables, times √(1 − π); and the fitted total's miss."""
    selection, units, t = given.selection, given.terms.units, given.t
    assert selection.balanced is not None
    rows, root = selection.balanced[: fitted_rows(selection)], np.sqrt(given.terms.of(1 - given.pi))
    x = rows.T[units]
    lengths = np.maximum(np.linalg.norm(x * root[..., None], axis=1, keepdims=True), 1e-300)
    weighted = x * root[..., None] / lengths
    across = weighted.transpose(0, 2, 1)
    slopes = np.linalg.pinv(across @ weighted, 1e-12, hermitian=True) @ (
        across @ (t * root)[..., None]
    )
    residuals = t * root - (weighted @ slopes)[..., 0]
    miss = ((x.sum(axis=1) - rows @ given.pi) * slopes[..., 0] / lengths[:, 0]).sum(axis=1)
    return residuals, miss


def deville_tille(given: Given) -> Floats:
    """Deville and Tillé's (2005) residuals, plus the square of the fitted total's miss, which the landing left."""
    selection = given.selection
    if selection.n < 2 or selection.balanced is None:
        return given.undefined()
    residuals, miss = balancing_fit(given)
    factor = selection.n / (selection.n - fitted_rows(selection))
    return np.asarray(factor * (residuals**2).sum(axis=1) + miss**2)


def squared_gaps(given: Given) -> Floats:
    """Between each t and that of the nearest unit in its sample."""
    selection, units, t = given.selection, given.terms.units, given.t
    assert selection.points is not None
    squares = np.empty(t.shape)
    rows = max(_CELLS // selection.n**2, 1) if selection.n <= _TABLED_DRAWS else 1
    differences = _from_a_table if selection.n <= _TABLED_DRAWS else _from_a_tree
    for start in range(0, len(t), rows):
        some = slice(start, start + rows)
        squares[some] = differences(selection.points, units[some], t[some])
    return squares


def nearest_neighbour(given: Given) -> Floats:
    """Grafström and Schelin's (2014) differences from the nearest unit in the sample, times 1 − π."""
    if given.selection.n < 2 or given.selection.points is None:
        return given.undefined()
    return np.asarray((given.terms.of(1 - given.pi) * squared_gaps(given)).sum(axis=1) / 2)


def _from_a_table(points: Floats, units: Ints, t: Floats) -> Floats:
    """Equally near units share the comparison."""
    distances = squared_distances(points, units[:, :, None], units[:, None, :])
    distances += np.diag(np.full(units.shape[1], np.inf))
    near = distances == distances.min(axis=2, keepdims=True)
    return quotient((near * (t[:, :, None] - t[:, None, :]) ** 2).sum(axis=2), near.sum(axis=2))


def _from_a_tree(points: Floats, units: Ints, t: Floats) -> Floats:
    """For one sample. Units at one position are each compared with all the others there."""
    sites, site = np.unique(points[units[0]], axis=0, return_inverse=True)
    site, t = site.ravel(), t[0]
    counts = np.bincount(site)
    means = np.bincount(site, t) / counts
    spreads = np.bincount(site, (t - means[site]) ** 2) / counts
    nearest = np.minimum(
        np.reshape(KDTree(sites).query(sites, 2)[1], (-1, 2))[:, 1], len(sites) - 1
    )
    other = np.where(counts > 1, np.arange(len(sites)), nearest)[site]
    return np.asarray(
        ((t - means[other]) ** 2 + spreads[other]) * (counts / np.maximum(counts - 1, 1))[site]
    )
