"""Tables as offices publish them: with totals, notes, flags and headers of two rows."""

import io
import re
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.populations.reading.grid import text_column
from sampling_core.populations.reading.guesses import guesses
from sampling_core.populations.reading.number_columns import numbers_in
from sampling_core.populations.reading.numbers import readings
from sampling_core.populations.reading.table import read_table
from sampling_core.populations.reading.text_files import _split_ragged, _split_regular
from tests.core.populations.reading.test_files import saved, workbook

INPUTS = Path(__file__).with_name("inputs")
FOUR = [120, 80, 300, 55]
ROWS = "Ash,120\nBirch,80\nCedar,300\nDale,55\n"
SCHOOLS = [
    ["School", "Pupils"],
    *map(list, zip(["Ash", "Birch", "Cedar", "Dale"], FOUR, strict=True)),
]


def read(file, *columns, **options):
    """The population, and all that was said about it. Text with a line break is a file's contents."""
    if isinstance(file, str):
        file = file.encode() if "\n" in file else INPUTS / file
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        population = sc.read_population(file, *columns, **options)
    return population, " ".join(str(each.message) for each in said)


def rewritten(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return out.getvalue()


@pytest.mark.parametrize(
    ("file", "options", "count", "total", "said"),
    [
        ("total_first.csv", {"total_row": True}, 6, 1_000, "Row 2 was left out"),
        ("subtotals.csv", {}, 6, 390, "Rows 5, 9 and 10 were left out"),
        ("subtotals.csv", {"total_row": True}, 6, 390, "Rows 5, 9 and 10"),
        ("levels.csv", {}, 8, 745, "other rows add up to them"),
        ("levels.csv", {"where": {"Level": "Total"}}, 4, 745, "^$"),
        ("two_row_header.xlsx", {"size": 2}, 4, 750, "Row 8 was left out, as a footnote"),
        ("two_row_header.xlsx", {"size": "2019"}, 4, 750, "footnote"),
        ("codes_first.csv", {}, 5, 705, "^$"),
        ("case_differs.csv", {"size": "Population"}, 3, 920, "^$"),
        ("parts_at_root.xlsx", {}, 4, 555, "^$"),
        ("schools.xls", {}, 4, 555, "^$"),
        ("schools.dta", {}, 4, 555, "^$"),
        ("hidden_rows.xlsx", {}, 4, 555, "1 row is hidden"),
        ("year_header.csv", {"size": 1}, 4, 555, "^$"),
        ("tag_row.csv", {"size": "Beds"}, 4, 555, "Row 2 was left out, as a row of tags"),
        ("tag_row.csv", {"size": 2}, 4, 555, "tags"),
        ("units_row.csv", {"size": "Area"}, 4, 555, "Row 2 was left out, as the units"),
        ("flagged_numbers.tsv", {}, 4, 555, "flags 'p' and 'e'"),
        ("repeated_label.csv", {"label": "Invoice"}, 4, 580, "'A-2' repeats \\(rows 3 and 4"),
        ("y_for_sample_only.csv", {"size": "Staff"}, 4, 100, "^$"),
    ],
)
def test_the_right_frame(file, options, count, total, said):
    population, words = read(file, **options)
    assert (len(population), population.size.sum()) == (count, total)
    assert re.search(said, words), words


@pytest.mark.parametrize(
    "text",
    [
        f"Name,Size\nTotal,555\n{ROWS}",
        f"Name,Size\nAll areas,555\n{ROWS}",
        "Name,Size\nNorth total,200\nAsh,120\nBirch,80\nSouth total,355\nCedar,300\nDale,55\n",
        "Name,Size\nAsh,120\nBirch,80\nSubtotal,200\nCedar,300\nSubtotal,300\nDale,55\nSubtotal,55\nGrand total,555\n",
        f"Name,Size\n{ROWS}Total,555\n\nSource: Census, 2020\n1) Figures are rounded\n",
        f"Name,Size\n{ROWS}* provisional\n",
        f"Name,Size\n{ROWS}\nCompiled by the office\n",
        f"Name,Size\nname,(thousands)\n{ROWS}",
        f"Name,Size\n,ha\n{ROWS}",
        "Name,Size\nAsh,120\nBirch,80\nName,Size\nCedar,300\nDale,55\n",
        "Name,Size\nAsh,120*\nBirch,80 (a)\nCedar,300[1]\nDale,55 ep\n",
    ],
)
def test_what_is_no_unit_is_left_out_with_a_word(text):
    for size in ("Size", 1):
        population, words = read(text, size)
        assert population.size.tolist() == FOUR
        assert words


@pytest.mark.parametrize(
    "text",
    [
        "Name,Size\nAll Saints,120\nTotal Energies,80\nSumner,300\nDale,55\n",
        "Name,Size\nAsh,120\nBirch,80\nAll Saints,300\n*Dale,55\n",
        "Name,Size\nAsh,１２０\nBirch,８０\nCedar,３００．０\nDale,５5\n",
        'Name,Size\n5" pipe,120\n"a,\n""b""",80\n  "c,d",300\nDale,55',
        f"Name,2020\n{ROWS}",
        f",2020\n{ROWS}",
        "Name,Size,Sex\n" + ROWS.replace("\n", ",Total\n"),
    ],
)
def test_units_that_only_look_odd_are_kept_in_silence(text):
    population, words = read(text, 1)
    assert (population.size.tolist(), words) == (FOUR, "")


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (f"Area,People\nNorland,555\n{ROWS}", {"total_row": True}),
        (f"Area,People\n{ROWS}Norland,555\n", {"total_row": True}),
        (
            "Area,People\nNorth,200\nAsh,120\nBirch,80\nSouth,355\nCedar,300\nDale,55\n",
            {"total_row": True},
        ),
        (
            "Area,People\nAsh,120\nBirch,80\nNorth,200\nCedar,300\nDale,55\nSouth,355\n",
            {"total_row": True},
        ),
        (
            "Area,People\nNorland,555\nNorth,200\nAsh,120\nBirch,80\nSouth,355\nCedar,300\nDale,55\n",
            {"total_row": True},
        ),
        (
            "Area,People\nAsh,120\nBirch,80\nTotal North,207\nCedar,300\nDale,55\nTotal South,355\n",
            {"total_row": True},
        ),
        (f"Area,People\nTotal,600\n{ROWS}", {"total_row": True}),
        (f"Hamlet,2020\n{ROWS}", {"header": 1}),
    ],
)
def test_a_doubt_is_a_question_whose_answer_gives_the_right_frame(text, answer):
    ((name, value),) = answer.items()
    with pytest.raises(sc.BadInput, match=rf"\? Pass {name}={value}"):
        read(text, 1)
    assert read(text, 1, **answer)[0].size.tolist() == FOUR


@pytest.mark.parametrize("seed", range(40))
def test_an_ordinary_frame_is_never_taken_for_one_with_totals(seed):
    rng = np.random.default_rng(seed)
    size = np.ceil(rng.lognormal(5, 1, rng.integers(8, 200))).astype(int)
    names = [
        rng.choice(["Oak", "All Saints", "Total Oil", "Elm"], p=[0.47, 0.03, 0.03, 0.47])
        for _ in size
    ]
    population, words = read(pd.DataFrame({"Name": names, "Size": size}), "Size")
    assert (population.size.tolist(), words) == (size.tolist(), "")


@pytest.mark.parametrize(
    ("file", "columns", "cause"),
    [
        ("y_for_sample_only.csv", ("Staff", "Turnover"), "Birch.*units all the same"),
        ("unsaved_formula.xlsx", (0,), "Row 4.*formula with no saved value"),
        ("Name,Size\nAsh,120\nBirch,<5\nCedar,3\n", (1,), "'<5'"),
        ("Name,Size\nAsh,120\nBirch,5 m\nCedar,3\n", (1,), "'5 m'"),
        ("Name,Size\nAsh,120\nBirch,1,200\nCedar,3\n", (1,), "shifted"),
    ],
)
def test_leaving_out_a_real_unit_is_never_advised(file, columns, cause):
    with pytest.raises(sc.BadInput, match=cause) as refusal:
        read(file, *columns)
    assert "skip_bad_rows" not in str(refusal.value)


def test_a_first_unit_with_a_blank_size_is_no_title():
    with pytest.raises(sc.BadInput, match=r"Row 1.* is blank \(Ash\)"):
        read("blank_size_first.csv", 1)


def test_a_header_of_two_rows_names_the_columns_by_both():
    assert read("two_row_header.xlsx", 2)[0].roles["size"] == "Estimate on 1 July 2019"
    text = (
        "Area,People,,Homes\n,Men,Women,\nAsh,1,120,7\nBirch,2,80,8\nCedar,4,300,9\nDale,9,55,3\n"
    )
    for size in (2, "Women", "People Women"):
        population = read(text, size)[0]
        assert population.size.tolist() == FOUR
        assert list(population.columns) == ["Area", "People Men", "People Women", "Homes"]


@pytest.mark.parametrize(
    "header",
    [
        "District_ID,Postcode,Year",
        "districtId,ZIP,Census year",
        "No.,lat,lon",
        "a,b,c",
        "FID,east,north",
        "Code,x,y",
    ],
)
def test_the_size_is_never_guessed_to_be_a_code_a_year_or_a_place(header):
    rows = "1,04410,2024,Ash,120\n2,04412,2024,Birch,45\n3,04520,2023,Cedar,310\n"
    found = guesses(read_table(f"{header},Village,Dwellings\n{rows}".encode()))
    assert (found["size"], found["y"], found["label"]) == (4, None, 3)


def test_the_whole_table_is_kept_with_numbers_as_numbers():
    text = "Code;Name;Staff;Share;Note\n007;Ash;1;0,5;x\n010;Birch;2;..;3\nTotal;;3;;\n"
    table = read(text, "Staff")[0].columns
    assert (table.Code.tolist(), table.Note.tolist()) == (["007", "010"], ["x", "3"])
    assert table.Staff.dtype == np.int64
    np.testing.assert_array_equal(table.Share, [0.5, np.nan])


@pytest.mark.parametrize("kind", ["DataFrame", "xlsx", "ods", "stata", "parquet"])
def test_every_format_gives_the_same_table(kind):
    table = pd.DataFrame(
        {"Name": ["Åsa", "007", "c"], "Size": [1.25, 1234.0, 0.1], "Zone": [3, 4, 3]}
    )
    stream = io.BytesIO()
    if kind in ("xlsx", "ods"):
        table.to_excel(stream, index=False, engine={"xlsx": "openpyxl", "ods": "odf"}[kind])
    elif kind == "stata":
        table.to_stata(stream, write_index=False, version=118)
    elif kind == "parquet":
        table.to_parquet(stream)
    file = table.set_index("Name") if kind == "DataFrame" else stream.getvalue()
    population = sc.read_population(file, "Size", label="Name")
    assert population.columns.to_dict("list") == table.to_dict("list")
    assert sc.read_population(file, "Size", label="Name", where={"Zone": 3}).labels == ("Åsa", "c")
    if kind != "DataFrame":
        with pytest.raises(sc.BadInput, match="not a readable"):
            sc.read_population(file[: len(file) // 2], "Size")


def test_line_breaks_and_long_numbers_in_a_workbook():
    rows = [["Name", "Total_x000D_\npupils"], ["Ash_x000D_\nGrove", 5], [1234567890123450, 7]]
    data = rewritten(saved(workbook(A=rows)), lambda xml: xml.replace("_x005F", ""))
    assert read(data, "Total pupils", label="Name")[0].labels == ("Ash Grove", "1234567890123450")


def test_a_table_that_starts_away_from_the_corner():
    book = workbook(A=[[], [], *([None, None, *row] for row in SCHOOLS)])
    book["A"].row_dimensions[5].hidden = True
    population, words = read(saved(book), "Pupils", label=2)
    assert (population.size.tolist(), population.labels[0]) == (FOUR, "Ash")
    assert "row 5" in words


@pytest.mark.slow
def test_blank_cells_formatted_to_the_last_row():
    blanks = "".join(f'<row r="{r}"><c r="B{r}" s="0"/></row>' for r in range(6, 1_048_577))
    data = rewritten(
        saved(workbook(A=SCHOOLS)), lambda xml: xml.replace("</sheetData>", f"{blanks}</sheetData>")
    )
    assert read(data)[0].size.tolist() == FOUR


def test_strict_open_xml():
    def strict(xml):
        for usual, own in (
            ("spreadsheetml/2006/main", "spreadsheetml/main"),
            ("officeDocument/2006/relationships", "officeDocument/relationships"),
        ):
            xml = xml.replace(
                f"http://schemas.openxmlformats.org/{usual}", f"http://purl.oclc.org/ooxml/{own}"
            )
        return xml

    assert read(rewritten(saved(workbook(A=SCHOOLS)), strict))[0].size.tolist() == FOUR


def far_cell():
    book = workbook(A=SCHOOLS)
    book["A"]["XFD1000000"] = 1
    return saved(book)


def repeated_rows():
    pd.DataFrame({"Size": [1, 2]}).to_excel(stream := io.BytesIO(), index=False, engine="odf")
    many = '<table:table-row table:number-rows-repeated="900000000">'
    return rewritten(stream.getvalue(), lambda xml: xml.replace("<table:table-row>", many))


def one_long_word():
    words = pd.Categorical.from_codes(np.zeros(500_000, dtype=int), ["x" * 10_000])
    pd.DataFrame({"Size": 1, "Name": words}).to_parquet(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"12," * 16_000_000,
        lambda: b'"1",' * 12_000_000,
        lambda: b"1," * 900 + b"\n1,2" * 500_000,
        far_cell,
        repeated_rows,
        one_long_word,
    ],
)
def test_input_past_a_limit_is_refused_before_it_is_laid_out(make):
    with pytest.raises(sc.TooLarge):
        sc.read_population(make(), 0)


@pytest.mark.slow
def test_a_column_is_read_as_its_cells_are():
    rng = np.random.default_rng(1)
    pieces = [*"0123456789" * 3, *".,  '-+e()€$−７", "000", " kr", "\u00a0"]
    cells = text_column(["".join(rng.choice(pieces, rng.integers(1, 8))) for _ in range(20_000)])
    found = numbers_in(cells)
    expected = np.array([readings(cell) for cell in cells.text.to_pylist()], dtype=float)
    plain = ~found.flagged
    np.testing.assert_array_equal(
        np.column_stack([found.point, found.comma])[plain], expected[plain]
    )
    assert np.isfinite(expected).any(axis=1).sum() > 5_000


def test_accents_written_apart_from_their_letters():
    text = "Name,A\u030ar\nA\u030asa,3\nBo,4\n"
    assert read(text, "\u00c5r", label=0)[0].labels == ("\u00c5sa", "Bo")


def test_a_stray_nul_is_named_by_its_line():
    with pytest.raises(sc.BadInput, match="Line 3"):
        read(f"Name,Size\nAsh,1\nBi\0rch,2\n{ROWS}", 1)


@pytest.mark.parametrize("seed", range(30))
def test_regular_and_ragged_files_are_split_alike(seed):
    rng = np.random.default_rng(seed)
    cells = ["a", '"b,c"', '"d""e"', '5" pipe', "", " f ", '"g\nh"', '""', "1.5"]
    data = "\n".join(",".join(rng.choice(cells, 3)) for _ in range(6)).replace(' "', '"').encode()
    one, other = (split(data, ",", 3) for split in (_split_regular, _split_ragged))
    assert [c.text.to_pylist() for c in one] == [c.text.to_pylist() for c in other]
