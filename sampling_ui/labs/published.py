"""The published tables, recomputed beside the printed values."""

import math

import streamlit as st

from sampling_core.studies.published import TABLES, Table

from .. import text
from ..layout import widgets
from ..server.caches import studied
from ..visit.state import State


def show(state: State) -> None:
    st.title("Published results, recomputed")
    names = {name.lower().replace("'s table ", "-").replace(" ", "-"): name for name in TABLES}
    name = names[widgets.views(names)]
    table = studied(("published", name), TABLES[name])
    st.subheader(
        text.markdown(
            f"{'Bueno (2014)' if 'Bueno' in name else 'Brewer and Hanif (1983)'}: {table.caption}"
        )
    )
    verdict = (
        f"{len(table.differing)} of the cells differ, and are boxed."
        if table.differing
        else "Every cell agrees, to within one in the last digit."
    )
    widgets.labelled(
        "exact", f"Our value, with the printed one beneath it. {verdict} {table.remark}"
    )
    rows = (
        [title, *(_cell(table, row, column) for column in range(len(table.columns)))]
        for row, title in enumerate(table.rows)
    )
    widgets.table(["", *table.columns], rows, "lab-compact lab-tall")
    if table.differing:
        places: dict[str, list[str]] = {}
        for row, column in sorted(table.differing):
            places.setdefault(table.reasons[row, column], []).append(
                f"{table.rows[row]} / {table.columns[column]}"
            )
        widgets.table(
            ["Cell", "Why it differs"],
            (["; ".join(cells), reason] for reason, cells in places.items()),
            "lab-words",
        )
        widgets.note(
            "We have only scans of the sources, so we put a difference down to the authors only where the scan cannot explain it."
        )
    widgets.take_away(
        f"from sampling_core.studies.published import TABLES\n\nprint(TABLES[{name!r}]().computed)"
    )


def _cell(table: Table, row: int, column: int) -> widgets.Html:
    computed, printed = table.computed[row, column], table.printed[row, column]
    if math.isnan(computed):
        return widgets.Html("")
    style = "lab-mark" * ((row, column) in table.differing)
    return widgets.Html(
        f'{computed:.{table.decimals}f} <br><small class="{style}">{printed:.{table.decimals}f}</small>'
    )
