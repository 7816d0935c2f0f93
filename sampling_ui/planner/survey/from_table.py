"""An estimate from a table that has its own weights, with no survey file."""

import re
from typing import Any

import numpy as np
import streamlit as st

from sampling_core.inference.from_table import estimate_in
from sampling_core.populations.reading.collected import Collected

from ... import text
from ...charts import planning as charts
from ...layout import widgets
from ...server.time_limits import watched
from ...visit.files import OpenFile
from . import results

_MOST_DOMAINS = 12


def show(file: OpenFile, table: Collected, form: Any) -> None:
    names = table.table.names

    def named(pattern: str) -> int:
        return next(
            (k for k, name in enumerate(names) if re.fullmatch(pattern, name, re.IGNORECASE)),
            results.NONE,
        )

    def chosen(place: Any, role: str, label: str, usual: int) -> int | None:
        with place:
            found = results.column(file, table, role, label, usual, optional=True)
        return None if found == results.NONE else found

    with form:
        left, right = st.columns(2)
        weight = chosen(left, "weight", "Weights are in", named(r".*weight|wt|wgt"))
        y = chosen(
            right,
            "value",
            "y is in",
            [results.NONE, *(k for k in table.table.numeric if k != weight)][-1],
        )
        strata = chosen(left, "strata", "Strata", named(r"strat(um|a)"))
        cluster = chosen(right, "cluster", "Clusters", named(r"cluster|psu"))
        by = chosen(left, "by", "Also for each value of", results.NONE)
    if weight is None or y is None:
        st.info("Load the survey file too, or choose the columns that hold the weights and y.")
        return
    blanks = int(np.isnan(table.numbers(y)).sum())
    with form:
        statistic = results.statistic_for(table.numbers(y))
        missing = "reweight" if blanks and results.offer_reweighting(file) else "refuse"
    if blanks and missing == "refuse":
        widgets.warn(
            f"y is blank in {table.rows(np.flatnonzero(np.isnan(table.numbers(y))))}, so there is no estimate until you fill it in or reweight."
        )
        return
    values = [] if by is None else sorted(table.texts(by).unique())
    domains: dict[str, Any] = {"All": None} | {
        f"{names[by or 0]}: {value or '(blank)'}": {by: value} for value in values[:_MOST_DOMAINS]
    }
    with watched():
        found = {
            name: estimate_in(table, y, weight, strata, cluster, statistic, where, missing)
            for name, where in domains.items()
        }
    charts.intervals(f"The {statistic} of {text.plotly(text.short(names[y], 30))}", found).show(
        "estimate", 210 + 34 * len(found)
    )
    whole = found["All"].warnings
    notes = [
        f"{name}. {words}"
        for name, one in found.items()
        for words in one.warnings
        if words not in whole
    ]
    results.figures(found["All"], notes)
    widgets.note(
        f"From the table alone: {'rows' if cluster is None else 'clusters'} count as drawn with replacement"
        f"{'' if strata is None else ' within strata'}, as in R's survey package. The survey file gives a sharper interval."
        + (
            f" Only the first {_MOST_DOMAINS} of {len(values):,} values are shown."
            if len(values) > _MOST_DOMAINS
            else ""
        )
    )
    given = {
        "y": y,
        "weight": weight,
        "strata": strata,
        "cluster": cluster,
        "statistic": statistic,
        "missing": missing,
    }
    call = text.keywords(given | file.layout | file.answers)
    widgets.take_away(f"found = sc.estimate({text.code(file.name)}, {call})\n{results.PRINTED}")
