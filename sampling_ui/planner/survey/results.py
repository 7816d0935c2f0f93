"""What the two ways to an estimate share: choosing columns, the offer to reweight, and the figures."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.inference.estimate import is_indicator
from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.measure import Measure
from sampling_core.populations.columns import distinct_names
from sampling_core.populations.reading.collected import Collected

from ... import text
from ...layout import widgets
from ...visit.files import OpenFile
from ...visit.state import bound
from .state import Fieldwork

_STATISTICS = {"total": "Total", "mean": "Mean or proportion"}
NONE = -1
PRINTED = "print(found.value, found.interval(), *found.warnings)"


def column(
    file: OpenFile, table: Collected, role: str, label: str, usual: int, *, optional: bool = False
) -> int:
    """The choice stays with the file, and so outlives a reload."""
    names = {NONE: "none"} if optional else {}
    names |= dict(enumerate(distinct_names(text.short(name, 40) for name in table.table.names)))
    chosen: int = file.roles.get(role, usual)
    widgets.choose(label, names, f"answers {role}", chosen, partial(file.roles.__setitem__, role))
    return chosen


def statistic_for(y: Floats) -> str:
    """The mean of answers that are all yes or no is their proportion, with or without a survey file."""
    chosen = widgets.switch("Statistic", Fieldwork.statistic, _STATISTICS)
    return "proportion" if chosen == "mean" and is_indicator(y) else chosen


def offer_reweighting(file: OpenFile) -> bool:
    chosen = bool(file.roles.get("reweight"))
    st.toggle(
        "Reweight for the missing answers",
        **bound("reweight", chosen, partial(file.roles.__setitem__, "reweight")),
    )
    widgets.note(
        "The units that answered get more weight, to stand for those that did not: within each stratum, if there are strata, "
        "and for their size, if the survey file's design draws by size."
    )
    return chosen


def figures(found: sc.Estimate, notes: Sequence[str] = ()) -> None:
    widgets.headline(
        {
            f"Estimated {found.statistic}": text.figure(found.value, 6),
            "Standard error": text.figure(Measure(found.variance).root().value),
            f"95% interval, {found.degrees_of_freedom:,} degrees of freedom": text.interval(
                *found.interval()
            ),
        }
    )
    if told := [*notes, *found.warnings]:
        st.html(widgets.cautions(told))
