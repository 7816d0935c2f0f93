"""The one table of a sample. `Design.table` and every download are choices of its columns."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..inference.households.visits import NUMBER, Visits
from ..inference.matching import POSITION
from ..numerics.arrays import Floats, Ints, distinct_units, quotient
from ..populations.columns import distinct_names
from ..populations.population import Population
from ..schemes.base import Scheme
from ..schemes.pairing import checked_estimator
from ..schemes.samples import Sample

if TYPE_CHECKING:
    import pandas as pd

ESTIMATE_WEIGHT = "estimate_weight"
FIELD_COLUMNS = (
    POSITION,
    "stratum",
    "cluster",
    "hits",
    "pi",
    "weight",
    "pi_method",
    "estimator",
    ESTIMATE_WEIGHT,
)


def sample_columns(selection: Scheme, sample: Sample, estimator: str | None) -> dict[str, Any]:
    """Each has a value for each distinct unit, in order of selection. Those that do not apply are left out."""
    rows, batch = distinct_units(sample.units), selection.batch_of(sample)
    chances, exact = _chances(selection)
    pi = selection.in_population(chances)[rows]
    columns: dict[str, Any] = {
        POSITION: rows + 1,
        "hits": np.bincount(sample.units, minlength=len(selection.population))[rows],
        "target": selection.population_target[rows],
        "pi": pi,
        "pi_method": ["exact" if exact else "approximate"] * len(rows),
        "pi_error": np.full(len(rows), 0.0 if exact else np.nan),
        "inverse_pi": quotient(np.ones(1), pi),
        "weight": selection.unit_weights(batch)[rows],
    }
    for groups in filter(None, (selection.strata, selection.clusters)):
        columns[groups.noun] = [groups.keys[number] for number in groups.number_of[rows]]
    if selection.repeats:
        columns["expected_hits"] = selection.in_population(selection.hit_rates)[rows]
        columns["hit_weight"] = 1 / columns["expected_hits"]
    if estimator is not None:
        chosen = checked_estimator(selection, str(estimator).partition("/")[0])
        columns["estimator"] = [chosen.key] * len(rows)
        columns[ESTIMATE_WEIGHT] = selection.unit_weights(batch, chosen)[rows]
    return columns


def _chances(selection: Scheme) -> tuple[Floats, bool]:
    """The πk, and whether they are exact."""
    if not selection.n:
        return np.empty(0), True
    if selection.target_will_do and not selection.repeats:
        return selection.target, False
    return (selection.pi, True) if selection.has_pi else (selection.rough_pi, False)


def field_table(selection: Scheme, sample: Sample, estimator: str | None) -> "pd.DataFrame":
    columns = {"stratum": 1} | sample_columns(selection, sample, estimator)
    rows = distinct_units(sample.units)
    own = {name: columns[name] for name in FIELD_COLUMNS if name in columns}
    return _beside_the_frame(selection.population, rows, own)


def cluster_table(visits: Visits) -> "pd.DataFrame":
    units, strata = visits.units, visits.selection.strata
    own: dict[str, Any] = {NUMBER: np.arange(1, len(units) + 1), POSITION: units + 1}
    if strata:
        own["stratum"] = [strata.keys[h] for h in visits.stratum]
    own |= {
        "reserve": np.where(visits.is_reserve, "yes", "no"),
        "hit": visits.hit,
        "hits": visits.hits,
        "interviews": visits.interviews,
        "hit_weight": visits.weights(~visits.is_reserve),
    }
    table = _beside_the_frame(visits.selection.population, units, own)
    return table[[NUMBER, *table.columns.drop(NUMBER)]].reset_index(drop=True)


def _beside_the_frame(population: Population, rows: Ints, own: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    frame = population.rows(rows)
    roles = {"label": population.labels_of(rows), "size": population.size[rows]}
    first = {role: cells for role, cells in roles.items() if role not in population.roles}
    # Ours keep their names, so that a script can rely on them.
    taken = [*first, *own]
    renamed = (f"{name} (frame)" if name in taken else name for name in frame)
    theirs = dict(zip(distinct_names(renamed), frame.values(), strict=True))
    return pd.DataFrame(first | theirs | own).set_axis(rows)
