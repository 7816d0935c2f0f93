"""Pictures that are written out and not plotted: Jessen's tableau, and a list of attempts."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import braces, num
from sampling_core.stepping.steps import Attempt, Tableau, window

from .. import text
from ..layout.widgets import Html, marked, table_html
from .scene import Scene

_ROWS = 5
_COLUMNS = 6
_CHIPS = 60


def chips(
    scene: Scene,
    units: Sequence[int],
    certain: Collection[int] = (),
    *,
    mark_repeats: bool = False,
    room: int = 400,
) -> Html:
    """The latest units, as many as fit in `room` characters."""
    seen: Counter[int] = Counter()
    longest = max((len(text.short(label)) for label in scene.labels(units[-_CHIPS:])), default=0)
    most = min(room // (longest + 2), _CHIPS)
    parts = [f"{len(units) - most:,} earlier, then "] if len(units) > most else []
    for place, unit in enumerate(units):
        seen[unit] += 1
        if place >= len(units) - most:
            style = "lab-repeat" if mark_repeats and seen[unit] > 1 else ""
            if unit in certain:
                style = "lab-certain"
            parts.append(
                f'<span class="lab-chip {style}">{text.html(text.short(scene.population.label(unit)))}</span>'
            )
    return marked(
        "".join(parts) or f"no {scene.population.noun}s",
        "lab-many",
        len(units) * (longest + 2) > 60,
    )


def tableau(step: Tableau, scene: Scene) -> Html:
    part = window(len(step.units), step.deciding or 0, most=_COLUMNS, width=_COLUMNS - 2)
    columns, first = range(part.start, part.stop), max(step.rows - _ROWS, 0)

    def cell(value: float, style: str = "", applies: object = False) -> Html:
        return marked(num(value, 3), style if applies else "lab-faded", applies or value == 0)

    def to_spend(values: Floats, row: int, lit: bool = False) -> list[Html]:
        return [cell(values[row], "lab-lit", lit)] if step.has_unallocated else []

    rows: list[list[object]] = []
    for row in range(first, step.rows + 1):
        latest = row == step.rows - 1
        entries = [
            cell(step.entries[row, k], "lab-mark", latest and k == step.deciding) for k in columns
        ]
        name = "Left over" if row == len(step.decrements) else "Owed"
        rows.append([name, *entries, *to_spend(step.unallocated, row), ""])
        if row < step.rows:
            taken = step.entries[row] - step.entries[row + 1]
            whole = np.isclose(taken, step.decrements[row], rtol=1e-9, atol=0)
            cells = [cell(taken[k], "lab-lit", latest and taken[k]) for k in columns]
            n = round(taken.sum() / step.decrements[row])
            meaning = _meaning(scene, step.units[whole], step.units[(taken > 0) & ~whole], n)
            rows.append(
                [f"Row {row + 1}", *cells, *to_spend(step.decrements, row, latest), meaning]
            )
    header = [
        scene.population.noun.capitalize(),
        *(text.short(label, 8) for label in scene.labels(step.units[part])),
        *(["To spend"] if step.has_unallocated else []),
        "Sample",
    ]
    notes = ["The boxed entry decides the latest row."] if step.rows else []
    if len(columns) < len(step.units):
        notes.append(f"{len(columns)} of the {len(step.units):,} columns are shown.")
    if first:
        notes.append(f"{first:,} earlier rows are not shown.")
    return Html(
        table_html(header, rows, "lab-tableau")
        + f'<p class="lab-text lab-note">{" ".join(notes)}</p>'
    )


def _meaning(scene: Scene, sure: np.ndarray, pool: np.ndarray, n: int) -> str:
    def named(units: np.ndarray) -> str:
        written = braces(scene.labels(units[:7]))
        return (
            written
            if len(units) <= 6 and len(written) <= 22
            else f"{len(units):,} {scene.population.noun}s"
        )

    return " and ".join(
        ([named(sure)] if len(sure) else [])
        + ([f"any {n - len(sure)} of {named(pool)}"] if len(pool) else [])
    )


def attempts(step: Attempt, scene: Scene) -> Html:
    shown = step.attempts[-(6 if max(map(len, step.attempts)) <= 12 else 4) :]
    rows = []
    for number, units in enumerate(shown, step.number - len(shown) + 1):
        last = number == step.number
        verdict = marked("✗&nbsp;rejected", "lab-mark", last)
        if last and step.accepted:
            verdict = marked("✓&nbsp;accepted", "lab-lit", True)
        name = "Much later" if last and step.from_law else number
        rows.append([name, chips(scene, units, mark_repeats=True), verdict])
    chance = num(step.acceptance, 3) if step.acceptance > 1e-300 else "less than 1e-300"
    meter = f'<meter aria-label="The chance of acceptance" value="{step.acceptance:.4f}" style="width:40%;height:1.4em;vertical-align:middle"></meter>'
    heading = f'<p class="lab-text"><b>An attempt is accepted with exact probability {chance}</b> {meter}</p>'
    return Html(
        heading
        + table_html(
            ["Attempt", f"{scene.population.noun.capitalize()}s drawn", "Verdict"],
            rows,
            "lab-words",
        )
    )
