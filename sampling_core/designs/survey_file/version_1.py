"""A specification and a sample as the plain data of format version 1, and back.

The allocation, the strata and the list's order are stored as they came out, and not by the rules that
gave them, so a later change to a rule cannot change a saved survey.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...catalogue import find, key_of
from ...errors import BadInput
from ...numerics.checks import finite_vector, whole_number
from ...populations.groups import Clusters, Partition, cluster_measure, order_of
from ...populations.population import Population
from ...procedure import Options, Procedure
from ...schemes.samples import Sample, checked_positions
from ...schemes.take_all import checked_options
from ..design import Design
from ..specification import DesignSpec

Plain = dict[str, Any]


def described(made: Design) -> tuple[Plain, Plain]:
    """The design, and its columns with a value for each unit."""
    spec, population = made.spec, made.population
    about = _stage(spec.procedure, spec.options) | {"n": spec.n, "certain_from": spec.certain_from}
    roles = {
        "label": population.labels,
        "size": population.size,
        "y": population.y,
        "prn": population.prn,
    }
    columns: Plain = {role: cells for role, cells in roles.items() if cells is not None}
    if (np.diff(order := order_of(population, spec.sort_by)) < 0).any():
        columns["rank"] = np.argsort(order)
    for groups in filter(None, (made.strata, made.clusters)):
        about[groups.noun], columns[groups.noun] = groups.keys, groups.number_of
    if made.allocation:
        about["allocation"] = list(made.allocation.values())
    if made.clusters:
        sizes = made.clusters.totals(cluster_measure(population, spec.cluster_size))
        second = _stage(spec.second, spec.second_options)
        about["second"] = second | {"m": spec.per_cluster, "cluster_sizes": sizes}
    return about, columns


def _stage(procedure: str | Procedure, options: Options) -> Plain:
    if isinstance(procedure, Procedure):
        raise BadInput(
            f"{procedure.name} is not in the catalogue, so a saved file could not be opened again."
        )
    in_full = checked_options(find(procedure), options)
    return {"procedure": procedure, "options": {key: _plain(one) for key, one in in_full.items()}}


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
        Partition(noun, about[noun], columns[noun]).values() if noun in about else None
        for noun in ("stratum", "cluster")
    )
    shares = dict(zip(about["stratum"], about["allocation"], strict=True)) if strata else None
    spec = DesignSpec(
        procedure=about["procedure"],
        n=about["n"],
        options=about["options"],
        strata=strata,
        allocation=shares,
        sort_by=columns.get("rank"),
        certain_from=about["certain_from"],
        clusters=clusters,
    )
    if clusters is not None:
        second, sizes = about["second"], np.zeros(len(population))
        sizes[np.unique(columns["cluster"], return_index=True)[1]] = second["cluster_sizes"]
        spec = replace(
            spec,
            cluster_size=sizes,
            second=key_of(second["procedure"]),
            per_cluster=whole_number(second["m"], "m", least=1),
            second_options=second["options"],
        )
    return Design.of(spec, population)


def sample_described(sample: Sample) -> Plain:
    clusters = None if sample.clusters is None else sample_described(sample.clusters)
    return {
        "units": sample.units,
        "shares": sample.shares,
        "clusters": clusters,
        "counts": sample.counts,
    }


def sample_rebuilt(
    about: Plain, population: Population, clusters: Partition | None = None
) -> Sample:
    shares = None if about["shares"] is None else finite_vector(about["shares"], "shares")
    sample = Sample(checked_positions(population, about["units"]), [], shares)
    if about["clusters"] is None:
        return sample
    if clusters is None:
        raise KeyError("clusters")
    first = sample_rebuilt(about["clusters"], Clusters(population, clusters, population.size))
    return replace(
        sample, clusters=first, counts=finite_vector(about["counts"], "counts").astype(np.intp)
    )
