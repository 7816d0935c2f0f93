"""A short code that tells one drawn sample from another."""

import hashlib

import numpy as np

from ..inference.households.visits import Interviews
from ..schemes.base import Scheme
from ..schemes.pairing import checked_estimator
from ..schemes.samples import Sample

COLUMN = "sample_code"
# No vowels, so that it spells no word or month, and nothing that looks like another character.
CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ"
_SIGNS = CODE_LETTERS + "23456789"
_LENGTH = 6


def sample_code(
    selection: Scheme, sample: Sample, estimator: str | None, interviews: Interviews | None
) -> str:
    """From only what a survey file holds, so that a loaded sample has the code that it was saved with."""
    population, units = selection.population, np.sort(sample.units)
    chosen = checked_estimator(selection.without_y(), estimator and estimator.partition("/")[0])
    named = [selection.procedure.key, chosen.key, *population.labels_of(units.tolist())]
    if interviews:
        reserves = [] if sample.reserves is None else sample.reserves.tolist()
        named += map(str, [interviews.per_cluster, *reserves])
    digest = hashlib.sha256("\0".join(named).encode(errors="replace"))
    # Single precision hides the rounding that may differ between machines.
    targets = selection.population_target[units].astype("<f4")
    for values in (population.size.astype("<f8") + 0.0, units.astype("<i8"), targets):
        digest.update(values.tobytes())
    number = int.from_bytes(digest.digest()[:8])
    # A letter comes first, so that no spreadsheet takes it for a number.
    number, first = divmod(number, len(CODE_LETTERS))
    rest = (_SIGNS[number // len(_SIGNS) ** k % len(_SIGNS)] for k in range(_LENGTH - 1))
    return CODE_LETTERS[first] + "".join(rest)
