"""A sample's weights, and its table for the field."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..estimators.applying import terms_of
from ..estimators.choices import default_estimator
from ..estimators.selection import Selection
from ..estimators.stages import TwoStages, weighting_estimator
from ..estimators.totals import ESTIMATORS, NOMINAL, Estimator
from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints
from ..populations.columns import distinct_names
from ..populations.groups import Groups
from .answers import POSITION, distinct_units

if TYPE_CHECKING:
    import pandas as pd


def _weighting(selection: Selection) -> Estimator:
    if isinstance(selection, TwoStages):
        return default_estimator(selection)
    key = weighting_estimator(selection)
    if key == NOMINAL and not selection.aims_at_target:  # its targets are not even near its πk
        own = (ESTIMATORS.get(key) for key in selection.procedure.special_estimators)
        return next((one for one in own if one and one.has_weights and one.tame), ESTIMATORS[key])
    return ESTIMATORS[key]


def weights_of(selection: Selection, batch: Batch) -> Floats:
    """For one sample: each population unit's weight over all its hits, so that Σ weight · y is the estimate."""
    weights = np.zeros(len(selection.population))
    if selection.n:
        terms = terms_of(selection.with_y(weights + 1), _weighting(selection), batch)
        held = terms.units >= 0
        np.add.at(weights, selection.positions[terms.units[held]], terms.values[held])
    weights[selection.certain] = 1
    return weights


def _chances(selection: Selection) -> tuple[Floats, str]:
    if not selection.n:
        return np.empty(0), "exact"
    if selection.target_will_do and not selection.repeats:
        return selection.target, "approximate"
    return (selection.pi, "exact") if selection.has_pi else (selection.rough_pi, "approximate")


def field_table(
    selection: Selection, units: Ints, batch: Batch, strata: Groups | None, clusters: Groups | None
) -> "pd.DataFrame":
    import pandas as pd

    population, rows = selection.population, distinct_units(units)
    chances, method = _chances(selection)
    own: dict[str, Any] = {POSITION: rows + 1, "stratum": 1}
    for groups in filter(None, (strata, clusters)):
        own[groups.noun] = [groups.keys[number] for number in groups.number_of[rows]]
    own |= {
        "hits": np.bincount(units, minlength=len(population))[rows],
        "pi": selection.in_population(chances)[rows],
        "weight": weights_of(selection, batch)[rows],
        "pi_method": method,
    }
    frame = population.rows(rows)
    roles = {"label": [population.label(row) for row in rows], "size": population.size[rows]}
    first = {role: cells for role, cells in roles.items() if role not in population.roles}
    # Ours keep their names, so that a script can rely on them.
    taken = [*first, *own]
    renamed = (f"{name} (frame)" if name in taken else name for name in frame)
    theirs = dict(zip(distinct_names(renamed), frame.values(), strict=True))
    return pd.DataFrame(first | theirs | own).set_axis(rows)
