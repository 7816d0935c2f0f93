"""The published tables, recomputed beside the printed values."""

import math

import numpy as np
import streamlit as st

from sampling_core.estimators.variances.approximations import relative_expected_variance
from sampling_core.numerics.notation import counted
from sampling_core.studies.published import BUENO_NUMBERS, FOUR_UNIT_ROWS, TABLES, PublishedTable

from .. import text
from ..charts import colours
from ..charts.figure import Figure
from ..layout import widgets
from ..server.caches import studied
from ..visit.state import State


def show(state: State) -> None:
    names = {name.lower().replace("'s table ", "-").replace(" ", "-"): name for name in TABLES}
    name = names[widgets.views("Published results", names)]
    table = studied(("published", name), TABLES[name])
    st.subheader(
        text.markdown(
            f"{'Bueno (2014)' if 'Bueno' in name else 'Brewer and Hanif (1983)'}: {table.caption}"
        )
    )
    verdict = (
        f"Our value differs from the printed one in {counted(len(table.differing), 'boxed cell')}."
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
    picture, numbers = st.columns([1, 2], gap="medium")
    with picture:
        _agreement(table).show("agreement", 380)
    with numbers:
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
    widgets.take_away(_code(name))


def _code(name: str) -> str:
    steps = "for step in sc.design({}).draw({}).steps:\n    print(step.sentence)"
    if name.startswith("Jessen"):
        return steps.format(f"{33 + int(name[-1])}, sc.example('book-4'), n=2", "rng=0")
    if name.startswith("Bueno"):
        return steps.format(
            "'q-sampling', sc.example('bueno-10'), n=4, q='pips'", f"uniforms={BUENO_NUMBERS}"
        )
    example, cases = "book-9", [(8, dict[str, float]()), (10, {})]
    if name in ("Table 3.2", "Table 3.3"):
        example = "book-4"
        cases = [(number, options) for _, number, options, _, _ in FOUR_UNIT_ROWS]
    figures = "np.outer(pi, pi) / joint - 1" if name == "Table 3.1" else "joint"
    lead = ""
    if name in ("Table 3.2", "Table 3.4"):
        lead = f"{text.source(relative_expected_variance)}\n"
        figures = "[relative_expected_variance(pi, joint, gamma) for gamma in (0.5, 0.75, 1)]"
    return (
        f"{lead}for number, options in {cases}:\n"
        f"    joint = sc.design(number, sc.example({example!r}), n=2, **options).joint_inclusion().values\n"
        f"    pi = np.diagonal(joint)\n    print(number, np.round({figures}, 4))"
    )


def _cell(table: PublishedTable, row: int, column: int) -> widgets.Html:
    computed, printed = table.computed[row, column], table.printed[row, column]
    if math.isnan(computed):
        return widgets.Html("")
    style = "lab-mark" if (row, column) in table.differing else ""
    return widgets.Html(
        f'{computed:.{table.decimals}f} <br><small class="{style}">{printed:.{table.decimals}f}</small>'
    )


def _agreement(table: PublishedTable) -> Figure:
    ends = [np.nanmin(table.computed), np.nanmax(table.computed)]
    figure = Figure("Printed against ours", "Our value", "Printed value")
    figure.guide("The same", ends, ends)
    cells = [(int(row), int(column)) for row, column in np.argwhere(np.isfinite(table.computed))]
    for name, differs, colour, symbol in (
        ("Agrees", False, colours.ACTUAL, "circle"),
        ("Differs", True, colours.REJECTED, "x"),
    ):
        own = [cell for cell in cells if (cell in table.differing) == differs]
        labels = [f"{table.rows[row]} / {table.columns[column]}" for row, column in own]
        x, y = ([values[cell] for cell in own] for values in (table.computed, table.printed))
        figure.dots(name, x, y, colour, labels, symbol=symbol, size=13 if differs else 8)
    return figure
