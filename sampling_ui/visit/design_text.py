"""A design's specification as link parameters and as Python, and back from a link."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

import sampling_core as sc
from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.designs.allocation import RULES
from sampling_core.designs.specification import DesignSpec
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.numerics.checks import real_number
from sampling_core.planning.strategies import Strategy
from sampling_core.populations.groups import COUNT
from sampling_core.procedure import Option
from sampling_core.schemes.take_all import TAKE_ALL

from .. import text
from .fields import among, column_list, flag, link_text, whole_between

MOST_SIZE_STRATA = 20
OWN = "own"
"""As the planner's strategy: the design in its parameter `design`."""
SIZE_POWERS = {
    None: "By the root of the frequency",
    0.0: "Into equal numbers of units",
    0.25: "Into equal totals of size^0.25",
    0.5: "Into equal totals of √size",
    0.75: "Into equal totals of size^0.75",
    1.0: "Into equal totals of size",
}


def link_parameters(spec: DesignSpec) -> dict[str, str]:
    """A field's parameter has its name."""
    given = {"n": spec.n, "proc": spec.procedure, **spec.options, **_structure(spec)}
    if spec.size_power is not None:
        given["size_power"] = f"{spec.size_power:g}"
    return {name: link_text(value) for name, value in given.items()}


def strategy_text(strategy: Strategy) -> str:
    """A whole design with its estimator, as the value of one parameter."""
    estimator = {"estimator": strategy.estimator} if strategy.estimator else {}
    return urlencode(link_parameters(strategy.spec.in_force()) | estimator)


def strategy_from(given: str, population: sc.Population) -> Strategy:
    """Raises ValueError or KeyError."""
    link = dict(parse_qsl(given))
    procedure, estimator = find(link["proc"]), link.get("estimator")
    options = (option for option in (*procedure.options, TAKE_ALL) if option.key in link)
    spec = DesignSpec(
        procedure.key,
        whole_between(1, max(len(population), limits.HITS))(link["n"]),
        {option.key: read_option(option, link[option.key]) for option in options},
        **{name: read(link[name]) for name, read in readers(population).items() if name in link},
    )
    return Strategy(spec.in_force(), estimator and among(ESTIMATORS)(estimator))


def read_option(option: Option, given: str) -> Any:
    if option.kind == "flag":
        return flag(given)
    if option.is_columns:
        return column_list(given)
    if option.kind == "whole":
        return whole_between(0, 10**9)(given)
    if option.kind == "number":
        return option.checked(float(given))
    if option.one_for_each_unit and given not in option.choices:
        return tuple(map(float, given.split(",")))
    return among(option.choices)(given)


def _structure(spec: DesignSpec) -> dict[str, Any]:
    return replace(spec, procedure=DesignSpec.procedure, n=DesignSpec.n, options={}).changed()


def python_call(design: sc.Design) -> str:
    spec = design.spec
    given = _structure(spec)
    if isinstance(spec.allocation, tuple):
        given["allocation"] = design.allocation
    own = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in spec.options.items()
    }
    given |= {"first_options": own} if spec.clusters and own else own
    apart = ("size_strata", "cluster_strata", "size_power", "second", "per_cluster")
    written = {name: text.code(value) for name, value in given.items() if name not in apart}
    if spec.is_stratified and spec.strata is None:
        stages = {name: given[name] for name in ("clusters", "cluster_size") if name in given}
        cuts = text.keywords(spec.size_cuts | stages)
        written["strata"] = (
            f"sc.size_strata(population, {spec.strata_by_size}{cuts and ', '}{cuts})"
        )
    rest = "".join(f", {name}={value}" for name, value in written.items())
    if spec.clusters:
        return f"sc.two_stage(population, first={spec.procedure!r}, n={spec.n}, second={spec.second!r}, m={spec.per_cluster}{rest})"
    return f"sc.design({spec.procedure!r}, population, n={spec.n}{rest})"


def readers(population: sc.Population) -> dict[str, Callable[[str], Any]]:
    """For each link parameter. They raise ValueError or KeyError."""

    def column(name: str) -> str:
        _ = population.table[name]
        return name

    def columns(given: str) -> str | tuple[str, ...]:
        if given in population.table:
            return given
        names = tuple(map(column, column_list(given)))
        if not 1 < len(names) <= limits.VARIABLES:
            raise ValueError(given)
        return names

    def allocation(given: str) -> str | tuple[int, ...]:
        share = whole_between(1, limits.DRAWN_CELLS)
        return given if given in RULES else tuple(map(share, given.split(",")))

    return dict.fromkeys(("strata", "allocate_by", "sort_by"), column) | {
        "clusters": columns,
        "cluster_strata": whole_between(1, MOST_SIZE_STRATA),
        "size_strata": whole_between(1, MOST_SIZE_STRATA),
        "size_power": lambda given: {
            "" if power is None else f"{power:g}": power for power in SIZE_POWERS
        }[given],
        "allocation": allocation,
        "certain_from": lambda given: max(real_number(float(given), ""), 0.0) or None,
        "cluster_size": lambda given: given if given == COUNT else column(given),
        "second": lambda given: find(given).key,
        "per_cluster": whole_between(1, limits.HITS),
    }
