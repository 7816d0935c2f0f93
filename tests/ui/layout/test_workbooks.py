"""What does not fit in a workbook is never lost in silence."""

import io

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

import sampling_core as sc
from sampling_ui.layout.workbooks import fit_of, xlsx_bytes
from tests.ui.driving import sound


def read_back(rows):
    return list(openpyxl.load_workbook(io.BytesIO(xlsx_bytes(rows))).active.values)


@pytest.mark.parametrize("cell", ["a" * 32_767, "🌲" * 16_383, "<r>a & b</r>"], ids=len)
def test_text_that_fits_is_kept_whole(cell):
    rows = [("notes", "size"), (cell, 3)]
    assert read_back(rows) == rows
    assert fit_of(rows) == (True, "")


@pytest.mark.parametrize("cell", ["a" * 32_768, "🌲" * 16_384, "a" + "🌲" * 16_384], ids=len)
def test_a_cut_is_marked_and_the_rest_of_its_row_is_kept(cell):
    _, (cut, size) = read_back([("notes", "size"), (cell, 3)])
    start, _, mark = cut.partition(" [")
    assert cell.startswith(start)
    assert (mark, size) == ("cut: the CSV file has the rest]", 3)
    assert 32_766 <= len(cut.encode("utf-16-le")) // 2 <= 32_767


def test_a_table_larger_than_a_sheet_is_refused():
    assert fit_of([(1,)] * 1_048_576).possible
    assert len(read_back([range(16_384)])[0]) == 16_384
    for rows in ([(1,)] * 1_048_577, [range(16_385)]):
        with pytest.raises(sc.TooLarge, match="CSV file has the whole table"):
            xlsx_bytes(rows)


def page(rows):
    from sampling_ui.layout import workbooks

    workbooks.download("For Excel", "sample.xlsx", rows)


@pytest.mark.parametrize(
    ("rows", "buttons", "told"),
    [
        ([("id", "notes"), (1, "a" * 40_000)], 1, "cuts short 1 cell under 'notes'"),
        ([range(16_385)], 0, "has 16,385 columns and a sheet holds 16,384"),
    ],
    ids=["cell", "columns"],
)
def test_the_page_says_what_does_not_fit(rows, buttons, told):
    app = sound(AppTest.from_function(page, args=(rows,), default_timeout=120).run())
    (warning,) = (one.value.replace("\\", "") for one in app.warning)
    assert told in warning
    assert "The CSV file has the whole" in warning
    assert len(app.get("download_button")) == buttons
