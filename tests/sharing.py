"""Slow sums that many tests need for the same few populations, worked out once in each worker."""

import copy
from functools import wraps

import numpy as np

from sampling_core.laws.poisson.order_sampling import OrderLaw
from sampling_core.laws.systematic import RandomSystematicLaw

# Tests on larger frames are about limits and memory, so they must do the work.
_MOST_UNITS = 1_000
_found = {}


def _shared(method, *fields):
    """`fields` name everything about the law that the result depends on, besides n."""

    @wraps(method)
    def shared(law, *arrays):
        if law.N > _MOST_UNITS:
            return method(law, *arrays)
        given = [*(getattr(law, name) for name in fields), *arrays]
        key = (method, type(law), law.n, *(tuple(np.ravel(one).tolist()) for one in given))
        if key not in _found:
            _found[key] = method(law, *arrays)
        return copy.deepcopy(_found[key])

    return shared


SHARED = [
    (kind, name, _shared(getattr(kind, name), *fields))
    for kind, name, *fields in (
        (OrderLaw, "inclusion", "rates"),
        (OrderLaw, "joint", "rates"),
        (OrderLaw, "variance_of", "rates"),
        (RandomSystematicLaw, "_list_samples", "_lengths", "_skip"),
    )
]
