"""Files as people save them give the same population as a clean one."""

import csv
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sampling_core as sc
from sampling_core.populations.reading.guesses import guesses
from sampling_core.populations.reading.table import read_table

SIZES, Y, LABELS = (
    [1234.5, 20, 0.25, 1_000_000],
    [3.5, -5, 10, 12],
    ["007", "NA", "Åmål, café", "Malmö"],
)
CLEAN = 'Name,Size,Y\n007,1234.5,3.5\nNA,20,-5\n"Åmål, café",0.25,10\nMalmö,1000000,12\n'
EUROPEAN = "Name;Size;Y\n007;1234,5;3,5\nNA;20;-5\nÅmål, café;0,25;10\nMalmö;1000000;12\n"


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return sc.read_population(data, **{"size": "Size", "y": "Y", "label": "Name", **options})


def assert_clean(population):
    assert (population.size.tolist(), population.y.tolist(), list(population.labels)) == (
        SIZES,
        Y,
        LABELS,
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text", [CLEAN, EUROPEAN, EUROPEAN.replace(";", "\t")], ids=["comma", "semicolon", "tab"]
)
def test_encodings_delimiters_and_line_ends(text, end, encoding):
    assert_clean(read(text.replace("\n", end).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург", "Казань"]),
        ("cp1250", ["Łódź", "Białystok", "Częstochowa", "Dąbrowa"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα", "Ηράκλειο"]),
        ("cp1252", ["Tromsø", "Besançon", "Gießen", "A Coruña"]),
    ],
)
def test_windows_code_pages(encoding, names):
    text = "Name;Size\n" + "".join(f"{name};{k + 5}\n" for k, name in enumerate(names))
    assert list(read(text.encode(encoding), y=None).labels) == names


def test_one_stray_byte_does_not_garble_a_utf8_file():
    data = "Name;Staff\nFeë Dövé;1\nÉcole;2\n".encode() + "Café;3\n".encode("cp1252")
    with pytest.raises(sc.BadInput, match="line 4 has a character in another encoding"):
        sc.read_population(data, "Staff", label="Name")
    assert sc.read_population(data, "Staff", encoding="cp1252").size.tolist() == [1, 2, 3]


def test_a_non_breaking_space_in_a_label_is_a_space():
    data = "Name;Staff\nAlfa\xa0AG;1\xa0200\nBeta;2\n".encode()
    population = sc.read_population(data, "Staff", label="Name")
    assert (population.labels[0], population.size[0]) == ("Alfa AG", 1200)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("1234.5", '"$1,234.50"')
        .replace("1000000", '"1,000,000"')
        .replace("-5", "($5)"),
        EUROPEAN.replace("1234,5", "1.234,50 €").replace("1000000", "1.000.000 €"),
        EUROPEAN.replace("1234,5", "1 234,5 kr")
        .replace("1000000", "1\u00a0000\u202f000")
        .replace("-5", "−5"),
        CLEAN.replace("1234.5", "CHF 1'234.5").replace("1000000", "1E+06"),
        "Firms, 2024\n\n" + CLEAN,
        "Firms;;\nExported;2024;\n;;\n" + EUROPEAN,
        "sep=;\n" + EUROPEAN,
        "\n\n" + CLEAN.replace("\n", ",,\n,,,,\n\n"),
        CLEAN.replace("Name,Size,Y", " NAME , size ,y ").replace(",20,", ",  20 ,"),
        CLEAN.rstrip(),
    ],
)
def test_decorations(text):
    assert_clean(read(text))
    assert_clean(read(text, size=1, y=2, label=0))
    assert guesses(read_table(text.encode())) == {"label": 0, "size": 1, "y": 2, "prn": None}


@pytest.mark.parametrize("title", ["", "My firms\n"])
def test_no_header(title):
    assert_clean(read(title + EUROPEAN.split("\n", 1)[1], size=1, y=2, label=0))


@pytest.mark.parametrize(
    "text", ["Size\n1,5\n2,25\n4,5\n", "Frame\nSize\n1.5\n2.25\n4.5", "1.5\n2.25\n4.5\n"]
)
def test_a_single_column(text):
    assert sc.read_population(text.encode()).size.tolist() == [1.5, 2.25, 4.5]


def test_years_as_column_names():
    text = b"Name,2019,2020\na,1,2\nb,3,4\nc,7,5\n"
    assert (
        sc.read_population(text, size="2020").size.tolist()
        == sc.read_population(text, size=2).size.tolist()
        == [2, 4, 5]
    )


def test_a_path_and_an_open_file(tmp_path):
    (path := tmp_path / "firms.csv").write_text(CLEAN, encoding="utf-8")
    assert_clean(sc.read_population(path, size="Size", y="Y", label="Name"))
    assert_clean(sc.read_population(io.StringIO(CLEAN), label="Name"))


def test_a_workbook_with_a_choice_of_sheet():
    rows = [
        ["Firms"],
        [],
        ["Name", "Size", "Y"],
        *zip([7, *LABELS[1:]], ["1 234,5", *SIZES[1:]], Y, strict=True),
    ]
    book = workbook(
        Notes=[["Read me"]], Frame=rows, Other=[["Name", "Size", "Y"], ["a", 1.234, 2], ["b", 3, 4]]
    )
    book["Frame"]["A4"].number_format = "000"
    assert_clean(read(saved(book)))
    assert read(saved(book), sheet=" other").size.tolist() == [1.234, 3]
    with pytest.raises(sc.BadInput, match="Notes, Frame, Other"):
        read(saved(book), sheet="Missing")


@pytest.mark.parametrize(
    ("text", "answer", "sizes"),
    [
        ('Name,Size\na,"1,234"\nb,20\n', {"decimal": "."}, [1234, 20]),
        ("Name;Size\na;1,234\nb;20\n", {"decimal": ","}, [1.234, 20]),
        ("Name;Size\na;1.234\nb;20\n", {"decimal": ","}, [1234, 20]),
        ("1,5\n2,5\n", {"delimiter": ""}, [1.5, 2.5]),
        ("Size\n1\n2\n3\n4\n10\n", {"total_row": False}, [1, 2, 3, 4, 10]),
        ("Name,Size\na,1\nb,2\nTotal,99\n", {"total_row": False}, [1, 2, 99]),
    ],
)
def test_an_ambiguous_file_asks(text, answer, sizes):
    with pytest.raises(sc.BadInput, match=f"Pass {next(iter(answer))}="):
        sc.read_population(text.encode())
    assert sc.read_population(text.encode(), **answer).size.tolist() == sizes


def test_other_cells_can_settle_the_decimal_mark():
    assert read("Name;Size;Y\na;1,234;0,5\nb;20;1\n").size.tolist() == [1.234, 20]
    assert read("Name,Size,Y\na,1.234,5\nb,20,1\n").size.tolist() == [1.234, 20]


@pytest.mark.parametrize("name", ["Total", "Summa:", ""])
def test_a_total_row_is_noticed(name):
    with pytest.warns(UserWarning, match="Row 6 was left out"):
        assert_clean(read(CLEAN + f"{name},1001254.75,20.5\n"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "column 'Size' is blank"),
        ("-3", "column 'Size' is negative"),
        ("many", "column 'Size' is 'many'"),
        ("inf", "not a number"),
        ("12%", "not a number"),
        ("1,234", "4 cells"),
    ],
)
def test_a_bad_size_names_its_row_and_can_be_left_out(cell, cause):
    text = CLEAN.replace("Y\n", f"Y\n\nbad,{cell},1\n")
    with pytest.raises(sc.BadInput, match=f"Row 3.*{cause}"):
        read(text)
    with pytest.warns(UserWarning, match="row 3"):
        assert_clean(read(text, skip_bad_rows=True))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Name,Size,Y\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01\x02", "not a text file|cannot be read"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0junk", "old xls"),
        (b'Name,Size,Y\n"a,1,2\nb,3,4\n', "never closed"),
        (b"Name,Sise,Y\na,1,2\nb,2,3\n", "no column 'Size'"),
        (b"Name,Size,Size,Y\na,1,2,3\n", "Several columns"),
    ],
)
def test_unreadable_files_name_the_cause(data, cause):
    with pytest.raises(sc.BadInput, match=cause):
        read(data)


def test_oversized_files_are_refused():
    with (
        zipfile.ZipFile(
            bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(210):
            part.write(bytes(2**20))
    for data, cause in [
        (b"1" * (50 * 2**20 + 1), "50 MB"),
        (b"Size\n" + b"1\n" * 1_000_001, "1,000,001 rows"),
        (bomb.getvalue(), "unpacks"),
    ]:
        with pytest.raises(sc.TooLarge, match=cause):
            read(data)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.filterwarnings("ignore:The label")
def test_a_population_written_in_any_style_is_read_back(seed):
    rng = np.random.default_rng(seed)
    N = rng.integers(2, 30)
    size, y = (rng.lognormal(5, 3, N) + 0.01).round(2), rng.normal(0, 3000, N).round(2)
    labels = [
        rng.choice(["007", "NA", 'a "b"', "x;y", "Väx, jö", "1e5", "=1+1"]) + str(k) * (k % 2)
        for k in range(N)
    ]
    decimal = rng.choice([".", ","])
    marks = str.maketrans(
        {".": decimal, ",": rng.choice(["", " ", "\u00a0", "," if decimal == "." else "."])}
    )
    sign = rng.choice(["{}", "€{}", "{} kr"])
    writer = csv.writer(
        text := io.StringIO(),
        delimiter=rng.choice([",", ";", "\t"]),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
    )
    writer.writerows([["A title"], []] * rng.integers(2) + [["name", "SIZE ", "y"]])
    writer.writerows(
        [label, *(sign.format(f"{value:,.2f}".translate(marks)) for value in values)]
        for label, *values in zip(labels, size, y, strict=True)
    )
    population = read(
        text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    )
    assert (population.size.tolist(), population.y.tolist(), list(population.labels)) == (
        size.tolist(),
        y.tolist(),
        labels,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_workbook_that_defines_entities_is_refused(encoding):
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.save(saved := io.BytesIO())
    prolog = f'<!--{" " * 100_000}--><!DOCTYPE worksheet [<!ENTITY a "b">]>'
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(
                name, (prolog + part.decode()).encode(encoding) if "sheet1" in name else part
            )
    with pytest.raises(sc.BadInput, match="document type"):
        sc.read_population(changed.getvalue(), 0)


def test_a_column_called_area_is_the_size_unless_it_numbers_places_beside_a_count():
    areas = {"id": [f"P{k}" for k in range(12)], "area": [5, 2, 4, 1, 3, 5, 1, 4, 2, 2, 5, 3]}
    assert sc.read_population(pd.DataFrame(areas)).roles["size"] == "area"
    counted = pd.DataFrame(areas | {"homes": [31, 7, 120, 55] * 3})
    assert sc.read_population(counted).roles["size"] == "homes"
