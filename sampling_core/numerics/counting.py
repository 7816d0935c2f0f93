"""How often units and pairs appear in a table of samples that repeats no unit within a row."""

import numpy as np
from scipy import sparse

from .arrays import Floats, Ints, membership


def unit_totals(samples: Ints, N: int, weights: Floats | None = None) -> Floats:
    repeated = None if weights is None else np.repeat(weights, samples.shape[1])
    return np.bincount(samples.ravel() + 1, repeated, minlength=N + 1)[1:].astype(float)


def incidence(samples: Ints, N: int) -> "sparse.csr_array[np.float64]":
    """A sparse row a sample, with a one for each of its units."""
    held = samples >= 0
    starts = np.concatenate([[0], np.cumsum(held.sum(axis=1))])
    return sparse.csr_array((np.ones(starts[-1]), samples[held], starts), (len(samples), N))


def pair_totals(samples: Ints, N: int, weights: Floats | None = None) -> Floats:
    if weights is None and 15 * samples.shape[1] > N and len(samples) < 2**24:
        # Dense single precision is many times faster here, and counts exactly up to 2²⁴.
        dense = membership(samples, N).astype(np.float32)
        return np.asarray(dense.T @ dense, dtype=float)
    table = incidence(samples, N)
    weighted = table if weights is None else sparse.csr_array(table.multiply(weights[:, None]))
    return np.asarray((table.T @ weighted).toarray(), dtype=float)
