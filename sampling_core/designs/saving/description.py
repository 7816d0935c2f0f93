"""A design and a sample as plain data, and back.

The allocation, the strata and the list's order are stored as they came out, and not by the rules that
gave them, so a later change to a rule cannot change a saved survey.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...catalogue import procedures
from ...errors import BadInput
from ...numerics.arrays import Floats
from ...numerics.checks import finite_vector
from ...populations.groups import Groups
from ...populations.population import Population
from ..base import Design
from ..given_samples import checked_positions
from ..making import design, two_stage
from ..results import Sample
from ..side_by_side import SideBySide
from ..two_stage import TwoStage

Plain = dict[str, Any]


def described(made: Design) -> tuple[Plain, Plain]:
    """The design, and its columns with a value for each unit."""
    population = made.population
    stage = made.first if isinstance(made, TwoStage) else made
    inner = made.second if isinstance(made, TwoStage) else made
    assert isinstance(stage, SideBySide) and isinstance(inner, SideBySide)  # noqa: PT018
    about = _procedure(stage) | {"n": made.n, "certain_from": stage.certain_from}
    roles = {
        "label": population.labels,
        "size": population.size,
        "y": population.y,
        "prn": population.prn,
    }
    columns: Plain = {role: cells for role, cells in roles.items() if cells is not None}
    if inner.order is not None and (np.diff(inner.order) < 0).any():
        columns["rank"] = np.argsort(inner.order)
    for groups in filter(None, (made.strata, made.clusters)):
        about[groups.noun], columns[groups.noun] = groups.keys, groups.number_of
    if made.allocation:
        about["allocation"] = list(made.allocation.values())
    if isinstance(made, TwoStage):
        about["second"] = _procedure(made.second) | {
            "m": made.m,
            "cluster_sizes": stage.population.size,
        }
    return about, columns


def _procedure(stage: SideBySide) -> Plain:
    if stage.procedure not in procedures():
        raise BadInput(
            f"{stage.procedure.name} is not in the catalogue, so a saved file could not be opened again."
        )
    return {
        "procedure": stage.procedure.key,
        "options": {key: _plain(value) for key, value in stage.options.items()},
    }


def _plain(value: Any) -> Any:
    """An option may hold pandas' columns."""
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return np.asarray(value, dtype=float).tolist() if hasattr(value, "to_numpy") else value


def rebuilt(about: Plain, columns: Plain, frame: Plain | None, roles: Mapping[str, str]) -> Design:
    population = Population(
        columns["size"],
        columns.get("y"),
        columns["label"].tolist(),
        prn=columns.get("prn"),
        columns=frame,
        roles=roles,
    )
    if not set(population.roles.values()) <= population.table.keys():
        raise KeyError("roles")
    strata, clusters = (
        Groups(noun, about[noun], columns[noun]).values() if noun in about else None
        for noun in ("stratum", "cluster")
    )
    shared: Plain = {
        "strata": strata,
        "allocation": strata and dict(zip(about["stratum"], about["allocation"], strict=True)),
        "sort_by": columns.get("rank"),
        "certain_from": about["certain_from"],
    }
    if clusters is None:
        made: Design = design(
            about["procedure"], population, about["n"], **shared, **about["options"]
        )
        return made
    second, sizes = about["second"], np.zeros(len(population))
    sizes[np.unique(columns["cluster"], return_index=True)[1]] = second["cluster_sizes"]
    return two_stage(
        population,
        clusters,
        about["procedure"],
        about["n"],
        second["procedure"],
        second["m"],
        cluster_size=sizes,
        first_options=about["options"],
        second_options=second["options"],
        **shared,
    )


def sample_described(sample: Sample) -> Plain:
    clusters = None if sample.clusters is None else sample_described(sample.clusters)
    return {
        "units": sample.units,
        "shares": sample.shares,
        "clusters": clusters,
        "counts": sample.counts,
    }


def sample_rebuilt(about: Plain, made: Design) -> Sample:
    def numbers(name: str) -> Floats | None:
        return None if about[name] is None else finite_vector(about[name], name)

    counts, clusters = numbers("counts"), None
    if about["clusters"] is not None:
        assert isinstance(made, TwoStage)
        clusters = sample_rebuilt(about["clusters"], made.first)
    units = checked_positions(made.population, about["units"])
    return Sample(
        units,
        [],
        numbers("shares"),
        (),
        clusters,
        None if counts is None else counts.astype(np.intp),
    )
