"""A formula that failed is named wherever its column is used, and does no harm elsewhere."""

import io
import zipfile

import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import sampling_core as sc
from tests.core.populations.reading.test_answers import INPUTS, NAN, collected
from tests.core.populations.reading.test_files import saved, workbook

CSV = (
    b"Farm,Area,Region,Yield,Weight\nAsh,10,North,4,10\nBirch,20,North,6,10\n"
    b"Cedar,30,#N/A,5,10\nElm,40,North,#DIV/0!,10\nFir,50,South,9,10\n"
)


def ods(attributes):
    """As the CSV, with its errors in cells of these attributes."""
    table = pd.read_csv(io.BytesIO(CSV), keep_default_na=False)
    table.to_excel(plain := io.BytesIO(), index=False, engine="odf")
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            for error in (b"#N/A", b"#DIV/0!") if name == "content.xml" else ():
                end = xml.index(b"><text:p>" + error)
                xml = (
                    xml[: xml.rindex(b"<", 0, end)] + b"<table:table-cell " + attributes + xml[end:]
                )
            new.writestr(name, xml)
    return stream.getvalue()


@pytest.fixture(
    params=[
        (INPUTS / "error_cells.xlsx").read_bytes(),
        (INPUTS / "error_cells.xls").read_bytes(),
        ods(b'table:formula="of:=1/0" office:value-type="string" office:string-value=""'),
        ods(b'table:formula="of:=1/0" office:value-type="float" office:value="0"'),
        CSV,
    ],
    ids=["xlsx", "xls", "ods", "ods with zeros", "csv"],
)
def file(request):
    return request.param


def read(file, size="Area", **options):
    return sc.read_population(file, size, label="Farm", total_row=False, **options)


def test_a_frame_names_the_errors_in_the_columns_that_it_uses(file):
    assert len(read(file)) == 5
    with pytest.raises(sc.BadInput, match="Row 4, column 'Region' is '#N/A', an error cell"):
        read(file, where={"Region": "North"})
    for role in ("size", "y"):
        with pytest.raises(sc.BadInput, match="Row 5, column 'Yield' is '#DIV/0!', an error cell"):
            read(file, **{role: "Yield"})
    with pytest.warns(UserWarning, match="rows 4 and 5.* #N/A in row 4.* #DIV/0! in row 5"):
        kept = read(file, y="Yield", where={"Region": "North"}, skip_bad_rows=True)
    assert kept.labels == ("Ash", "Birch")
    assert read(file, where={"Region": "North", "Area": [10, 40]}).labels == ("Ash", "Elm")


def test_a_column_that_is_used_later_still_names_them(file):
    frame = read(file)
    with pytest.raises(sc.BadInput, match="'Region' is '#N/A' for Cedar, an error cell"):
        frame.using(where={"Region": "North"})
    with pytest.raises(sc.BadInput, match="'Region' is '#N/A' for Cedar, an error cell"):
        sc.design("srs", frame, 4, strata="Region")
    with pytest.raises(sc.BadInput, match=r"'Yield' cannot be the y.* unit 4 is missing"):
        frame.using(y="Yield")
    assert frame.using(y="Yield", where={"Farm": ["Ash", "Fir"]}).y.tolist() == [4, 9]


def test_a_frame_with_errors_in_unused_columns_can_be_saved():
    design = sc.design("srs", read(CSV), 3)
    sc.save(stream := io.BytesIO(), design, design.draw(1))
    assert_array_equal(sc.load(stream.getvalue())[0].population.columns.Yield, [4, 6, 5, NAN, 9])


def test_answers_name_them_unless_they_are_listed_as_no_answer(file):
    table = collected(file)
    assert table.numbers("Weight").sum() == 50
    for use in (table.answers, table.numbers):
        with pytest.raises(sc.BadInput, match="Row 5, column 'Yield' is '#DIV/0!', an error cell"):
            use("Yield")
    north = {"Region": "North"}
    for use, given in ((table.matching, north), (table.indicator, north), (table.groups, "Region")):
        with pytest.raises(sc.BadInput, match="Row 4, column 'Region' is '#N/A', an error cell"):
            use(given)
    table = collected(file, ["#n/a", "#DIV/0!"])
    assert_array_equal(table.answers("Yield"), [4, 6, 5, NAN, 9])
    assert_array_equal(table.indicator(north), [1, 1, NAN, 1, 0])
    assert table.unknown("Region").tolist() == [False, False, True, False, False]
    assert table.groups("Region")[0] == ["North", "South", ""]


def test_errors_in_another_language():
    with pytest.raises(sc.BadInput, match="'#WERT!', an error cell"):
        collected(b"a;y\nx;1,5\ny;#WERT!\n").answers("y")


def test_formulas_filled_down_past_the_last_unit():
    rows = [["Farm", "Area", "Rate"], ["Ash", 10, 1], ["Elm", 40, "#REF!"], [None, None, "#N/A"]]
    with pytest.warns(UserWarning, match="Row 4 was left out, as nothing but error cells"):
        assert read(saved(workbook(A=rows))).labels == ("Ash", "Elm")


def test_an_error_for_a_label_gives_way_to_the_rows_number():
    with pytest.warns(UserWarning, match="Column 'Farm' has the error #REF! in row 3"):
        assert read(b"Farm,Area\nAsh,1\n#REF!,2\n").labels == ("Ash", "row 3")
