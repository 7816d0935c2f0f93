"""The regression estimator, as in Särndal, Swensson and Wretman (1992), Section 6.6."""

import numpy as np

from ...laws.base import Batch
from ...numerics.arrays import Floats, padded, quotient
from ..selection import Selection
from ..terms import Terms

_SINGULAR = 1e-11


def _basis(selection: Selection) -> Floats:
    """Orthonormal columns that span the intercept and the auxiliaries, so that none is collinear."""

    def work() -> Floats:
        x = selection.size[:, None] if selection.auxiliaries is None else selection.auxiliaries
        x = quotient(x, np.abs(x).max(axis=0), 0)
        directions, lengths, _ = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)
        level = np.full(len(x), len(x) ** -0.5)
        return np.column_stack([level, directions[:, lengths > _SINGULAR * len(x) ** 0.5]])

    return selection.once("basis", work)


def residuals(selection: Selection) -> Floats:
    """About the fit to every unit, which is what the weighted fit to a sample estimates."""
    basis = _basis(selection)
    return selection.y - basis @ (selection.y @ basis)


def terms(selection: Selection, batch: Batch) -> Terms:
    """NaN for a sample whose x leave the fitted total open, as when they are all the same."""
    basis, w, y = _basis(selection), selection.weights(batch), padded(selection.y)[batch.units]
    x = np.vstack([basis, np.zeros(basis.shape[1])])[batch.units]
    weighted, totals = (x * w[..., None]).transpose(0, 2, 1), basis.sum(axis=0)
    products = weighted @ x
    # Scaled to a unit diagonal, so that a sample from a narrow range of x does not look singular.
    scale = quotient(np.ones(1), np.sqrt(np.diagonal(products, axis1=1, axis2=2)), 0)
    square = scale[:, :, None] * scale[:, None, :]
    inverse = np.linalg.pinv(products * square, _SINGULAR, hermitian=True) * square
    slopes = inverse @ (weighted @ y[..., None])
    calibrated = w * (x @ (inverse @ totals)[..., None])[..., 0]
    missed = np.abs((calibrated[:, None, :] @ x)[:, 0] - totals).max(axis=1) > 1e-4 * totals[0]
    calibrated[missed] = np.nan
    errors = y - (x @ slopes)[..., 0]
    return Terms(batch.units, calibrated * y, residuals=calibrated * errors)
