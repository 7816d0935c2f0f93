"""Small pieces of interface that every page uses."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sampling_core as sc
from sampling_core.errors import Ambiguous

from .. import text
from ..browser.recording import recorder
from ..site_map import script
from ..visit import sources
from ..visit.fields import Field, link_text, unreadable
from ..visit.files import OpenFile
from ..visit.state import Location, State, bound, current, remembered
from . import output

PROCEDURES = {p.key: p.title for p in sc.procedures()}
_Key = TypeVar("_Key")
_Number = TypeVar("_Number", int, float)


class Shared:
    """The controls that more than one part looks at."""

    decimal_commas = Field(False)
    practise_on_own = Field(False, link="own")


class Html(str):
    """Text that is already escaped."""


def _escaped(words: object) -> str:
    return words if isinstance(words, Html) else text.html(words)


def row(align: Literal["top", "center", "bottom"] = "center", **style: Any) -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment=align, **style)


def link(page: str, label: str, query: Mapping[str, str] | None = None, **style: Any) -> None:
    st.page_link(script(page), label=label, query_params=query, **style)


def paragraph(words: str, style: str = "") -> None:
    output.html(f'<p class="lab-text {style}">{_escaped(words)}</p>')


def note(words: str) -> None:
    paragraph(words, "lab-note")


def outline_html(lines: Sequence[str], current_line: int | None = None, style: str = "") -> Html:
    items = "".join(
        f"<li{' aria-current=step' if number == current_line else ''}>{text.unbroken_html(line)}</li>"
        for number, line in enumerate(lines, 1)
    )
    return Html(f'<ol class="{style}">{items}</ol>')


def marked(words: str, style: str, applies: object) -> Html:
    """`words` must be escaped already."""
    return Html(f'<span class="{style if applies else ""}">{words}</span>')


def badge(method: str, detail: str = "") -> Html:
    """`method` is "exact", "simulated" or "approximate"."""
    return Html(f'<span class="lab-badge lab-{method}">{method}</span> {text.html(detail)}')


def labelled(method: str, detail: str) -> None:
    output.html(f'<p class="lab-text">{badge(method, detail)}</p>')


def table_html(header: Sequence[object], rows: Iterable[Sequence[object]], style: str = "") -> str:
    def cells(tag: str, row: Sequence[object]) -> str:
        # An empty heading would be read out as one.
        tags = [tag if cell != "" else "td" for cell in row]
        return "".join(
            f"<{tag}>{_escaped(cell)}</{tag}>" for tag, cell in zip(tags, row, strict=True)
        )

    head = f"<thead><tr>{cells('th', header)}</tr></thead>" if header else ""
    body = "".join(f"<tr>{cells('td', row)}</tr>" for row in rows)
    return f'<div class="lab-scroll" tabindex="0"><table class="lab-table {style}">{head}<tbody>{body}</tbody></table></div>'


def table(header: Sequence[object], rows: Iterable[Sequence[object]], style: str = "") -> None:
    output.html(table_html(header, rows, style))


def headline_html(figures: Mapping[str, str]) -> str:
    """A row of large figures, each under its name."""
    items = "".join(
        f"<div><span>{text.html(name)}</span><b>{text.html(value)}</b></div>"
        for name, value in figures.items()
    )
    return f'<div class="lab-headline">{items}</div>'


def headline(figures: Mapping[str, str]) -> None:
    output.html(headline_html(figures))


def cautions(sentences: Iterable[str]) -> Html:
    """Warnings that stand in a table, beside the figure that they explain."""
    return Html("".join(f'<p class="lab-caution">{text.html(words)}</p>' for words in sentences))


def warn(words: str) -> None:
    output.alert("warning", text.markdown(words))


def refuse(error: sc.SamplingError) -> None:
    is_bad_input = isinstance(error, sc.BadInput)
    output.alert("error" if is_bad_input else "warning", text.markdown(text.plainly(error)))


def answer_buttons(doubt: Ambiguous, file: OpenFile) -> None:
    for value, meaning in doubt.choices.items():
        verb = "They are" if meaning.startswith(("totals", "units")) else "It is"
        label = text.markdown(f"{verb} {meaning}")
        st.button(label, on_click=file.settle, args=(doubt.argument, value))


@contextmanager
def explained() -> Iterator[None]:
    """Show a refusal from the core in place of whatever the block would have shown."""
    try:
        yield
    except sc.SamplingError as error:
        refuse(error)


def _one_of(one: Field[_Key], names: Mapping[_Key, str]) -> Field[_Key]:
    """If its default is not on offer, the first option is."""
    default = one.default if one.default in names else next(iter(names))
    by_text = {link_text(option): option for option in names}
    return replace(one, default=default, read=by_text.__getitem__, valid=names.__contains__)


def switch(label: str, one: Field[_Key], names: Mapping[_Key, str]) -> _Key:
    """A row of buttons, one of which is on."""
    if recording := recorder():
        keys, shown = list(names), list(names.values())
        default = keys.index(_one_of(one, names).default)
        return keys[recording.control("switch", one.name, label, shown, default)]
    field = remembered(_one_of(one, names), names)
    st.segmented_control(
        label,
        list(names),
        format_func=names.__getitem__,
        required=True,
        label_visibility="collapsed",
        **field,
    )
    return current()[one]


def views(title: str, names: Mapping[str, str], bar: DeltaGenerator | None = None) -> str:
    """The page's title, and beside it its main switch, which its address records. `bar` is a row to put them in."""
    view = Location.view.of(current().page)
    if current()[view] not in ("", *names):
        warn(unreadable("view"))
    with bar or row():
        st.title(title, width="content")
        return switch("View", view, names)


def select(label: str, one: Field[_Key], names: Mapping[_Key, str], **style: Any) -> _Key:
    field = remembered(_one_of(one, names), names)
    st.selectbox(label, list(names), format_func=names.__getitem__, **field, **style)
    return current()[one]


def several(
    label: str, one: Field[list[_Key]], names: Mapping[_Key, str], **style: Any
) -> list[_Key]:
    field = remembered(one)
    return st.multiselect(label, list(names), format_func=names.__getitem__, **field, **style)


def choose(
    label: str,
    names: Mapping[Any, str],
    key: str,
    value: object,
    store: Callable[[Any], object],
    **style: Any,
) -> None:
    """A list for a value that is kept elsewhere than in a field."""
    st.selectbox(
        label,
        list(names),
        format_func=names.__getitem__,
        **bound(key, value, store, wording=names),
        **style,
    )


def slider(
    label: str,
    one: Field[_Number],
    low: _Number,
    high: _Number,
    step: _Number | None = None,
    **style: Any,
) -> _Number:
    if low >= high:
        return low
    if recording := recorder():
        stride = step or 1
        stops = [round(low + k * stride, 9) for k in range(round((high - low) / stride) + 1)]
        shown, default = [f"{stop:g}" for stop in stops], stops.index(one.default)
        return type(low)(stops[recording.control("slider", one.name, label, shown, default)])
    field = remembered(one.of(valid=lambda value: low <= value <= high))
    st.slider(label, low, high, step=step, **field, **style)
    return current()[one]


def toggle(label: str, one: Field[bool]) -> bool:
    if recording := recorder():
        return bool(recording.control("toggle", one.name, label, ("off", "on"), int(one.default)))
    return st.toggle(label, **remembered(one))


def decimal_commas() -> bool:
    hint = "For Excel in most of Europe."
    return st.toggle(
        "Semicolons and decimal commas", help=hint, **remembered(Shared.decimal_commas)
    )


def download(
    label: str,
    name: str,
    data: bytes | str | Callable[[], bytes],
    kind: str = "text/csv",
    *,
    on_taken: Callable[[], None] | None = None,
    **style: Any,
) -> None:
    """The click reruns nothing, since a rerun may delete the file while it is being made. `on_taken` runs with the making."""

    def made() -> bytes | str:
        found = data() if callable(data) else data
        if on_taken:
            on_taken()
        return found

    style = {"icon": ":material/download:", **style}
    st.download_button(label, made if on_taken else data, name, kind, on_click="ignore", **style)


@contextmanager
def on_demand(label: str, key: str, *, start_open: bool = False) -> Iterator[bool]:
    """An expander that says whether it is open, so that closed ones cost nothing."""
    box = st.expander(label, expanded=start_open, key=key, on_change="rerun")
    with box:
        yield bool(box.open)


def loses_digits(cell: object) -> bool:
    """Excel would drop the zeros of 007, and the last digits of a long identifier."""
    if not (isinstance(cell, str) and cell.isdigit()):
        return False
    return len(cell) > 15 or (len(cell) > 1 and cell[0] == "0")


def csv_bytes(rows: Iterable[Sequence[object]], *, decimal_commas: bool = False) -> bytes:
    """UTF-8 with a byte-order mark, which is what Excel needs to get accents right."""

    def cell(value: object) -> str:
        if isinstance(value, str):
            return "'" + value if loses_digits(value) else text.spreadsheet(value)
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            return ""
        written = repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
        return written.replace(".", ",") if decimal_commas else written

    stream = io.StringIO()
    csv.writer(stream, delimiter=";" if decimal_commas else ",").writerows(
        [cell(value) for value in row] for row in rows
    )
    return stream.getvalue().encode("utf-8-sig")


Rows = Callable[[], Iterable[Sequence[object]]]


def take_away(
    code: str | Callable[[], str],
    files: Mapping[str, Rows] | None = None,
    remark: str = "",
    first: Callable[[], None] | None = None,
) -> None:
    """The code that reproduces a view, given without its imports, and its tables as CSV files, which are made on the click.

    `first` offers something else, above those.
    """
    with on_demand(
        "Download, or reproduce in Python" if files else "Reproduce in Python", "take away"
    ) as wanted:
        if not wanted:
            return
        if first:
            first()
        if files:
            with row():
                commas = decimal_commas()
                for name, rows in files.items():
                    file_name = "-".join(name.lower().replace("π", "pi-").split()) + ".csv"
                    download(name, file_name, _writer(rows, commas))
            if remark:
                note(remark)
        lines = code if isinstance(code, str) else code()
        numpy = "import numpy as np\n" if "np." in lines else ""
        st.code(f"{numpy}import sampling_core as sc\n\n{lines}", wrap_lines=True)


def _writer(rows: Rows, commas: bool) -> Callable[[], bytes]:
    return lambda: csv_bytes(rows(), decimal_commas=commas)


def needs_y() -> bool:
    """If the population has no y, say so, offer a modelled one, and return True."""
    state = current()
    if state.source.population.y is not None:
        return False

    def add() -> None:
        state.source, state.stale = state.source.with_modelled_y(), True

    st.info(
        "This population has no study variable y, which is the quantity that a survey measures. You need none to plan a real survey. "
        "To try out estimators here, you can borrow one from a model, in which y is roughly three times the size."
    )
    st.button("Use a modelled y", on_click=add)
    return True


def study_case(state: State, key: str) -> None:
    """Picks among Bueno's thirteen populations."""

    def load(kind: str) -> None:
        state.use(sources.example(kind))

    choose("How y follows size", sources.STUDY_CASES, key, state.source.kind, load)
