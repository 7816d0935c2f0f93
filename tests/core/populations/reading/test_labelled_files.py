"""SPSS and Stata files keep their codes beside their labels, and their declared missing values."""

import struct
import subprocess

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_array_equal

import sampling_core as sc
from sampling_core.populations.reading import spss
from tests.core.populations.reading.test_answers import INPUTS, NAN, collected, stata

TABLE = pd.DataFrame(
    {
        "town": [1.0, 2, 3, 2],
        "size": [10, 20, -9, 40.5],
        "owns": [1.0, 2, 8, NAN],
        "sex": ["f", "m", "x", ""],
    }
)
LABELS = {
    "town": {1: "Newtown", 2: "Åby", 3: "Newtown"},
    "size": {-9: "not listed"},
    "owns": {1: "yes", 2: "no", 8: "don't know"},
    "sex": {"f": "female", "m": "male"},
}
MISSING = {"size": [{"lo": -np.inf, "hi": -1}], "owns": [8], "sex": ["x"]}


@pytest.fixture
def sav(tmp_path):
    def written(table=TABLE, labels=LABELS, missing=MISSING, **options):
        path = tmp_path / "table.sav"
        pyreadstat.write_sav(
            table, path, variable_value_labels=labels, missing_ranges=missing, **options
        )
        return path.read_bytes()

    return written


def test_an_spss_file_gives_the_table_that_its_csv_does():
    table = sc.read_population(INPUTS / "households.sav", "w").columns
    expected = pd.read_csv(INPUTS / "households.csv")
    pd.testing.assert_frame_equal(table, expected, check_dtype=False)


@pytest.mark.parametrize("packing", [{}, {"row_compress": True}, {"compress": True}])
def test_spss_labels_and_missing_values(sav, packing):
    table = collected(sav(**packing))
    assert_array_equal(table.answers("size"), [10, 20, NAN, 40.5])
    assert "declares -9 (not listed) to be missing" in table.notes[0]
    assert_array_equal(table.answers("owns"), [1, 0, NAN, NAN])
    assert_array_equal(table.indicator({"owns": 2}), [0, 1, NAN, NAN])
    assert_array_equal(table.indicator({"owns": "don't know"}), [0, 0, 1, NAN])
    assert table.declined("owns").tolist() == [False, False, True, False]
    for wanted in ("f", "F", "Female"):
        assert_array_equal(table.indicator({"sex": wanted}), [1, 0, NAN, NAN])
    assert table.groups("sex")[0] == ["female", "male", ""]
    assert table.groups("town")[0] == ["Newtown (1)", "Åby", "Newtown (3)"]


def test_a_declared_missing_size_is_unusable(sav):
    with pytest.raises(sc.BadInput, match=r"Row 3, column 'size' is -9 \(not listed\), which"):
        sc.read_population(sav(), "size")
    with pytest.warns(UserWarning, match="unusable: row 3"):
        assert sc.read_population(sav(), "size", skip_bad_rows=True).size.tolist() == [10, 20, 40.5]
    for wanted in (2, "åby"):
        assert sc.read_population(sav(), "size", where={"town": wanted}).size.tolist() == [20, 40.5]


def test_a_frame_keeps_codes_with_one_label_apart():
    frame = sc.read_population(INPUTS / "same_label.dta", "y", total_row=False)
    assert frame.columns.psu.unique().tolist() == ["Newtown (1)", "Ford", "Newtown (3)", "Hill"]
    data = stata({"town": [1, 2, 3], "size": [5, 7, 99]}, town=LABELS["town"], size={99: "missing"})
    with pytest.warns(UserWarning, match=r"99 \(missing\) in row 3"):
        frame = sc.read_population(data, "size", label="town")
    assert frame.labels == ("Newtown (1)", "Åby", "Newtown (3)")


def test_statas_extended_missing_values(tmp_path):
    pyreadstat.write_dta(
        pd.DataFrame({"y": [1, "a", NAN, "z", 2], "kind": [1, 1, "a", 2, 2], "w": [1.0] * 5}),
        path := tmp_path / "table.dta",
        missing_user_values={"y": ["a", "z"], "kind": ["a"]},
        variable_value_labels={"y": {"a": "refused"}, "kind": {1: "one", 2: "two"}},
    )
    table = collected(path)
    assert_array_equal(table.answers("y"), [1, NAN, NAN, NAN, 2])
    assert "in 2 rows, because the file declares .a (refused) and .z" in table.notes[0]
    assert table.declined("y").tolist() == [False, True, False, True, False]
    assert table.indicator({"y": "refused"})[1] == 1
    assert table.groups("kind")[0] == ["one", "two", ""]
    with pytest.raises(sc.BadInput, match=r"Row 2, column 'y' is \.a \(refused\)"):
        sc.read_population(path, "y")


@pytest.mark.parametrize("packing", [{}, {"compress": True}])
def test_a_damaged_spss_file_is_refused(sav, packing):
    data = sav(**packing)
    for damaged in (data[:20], data[:300], data[:-20], data[:176] + b"\xff" * 400):
        with pytest.raises(sc.BadInput, match="not a readable SPSS file"):
            sc.read_population(damaged, "size")


def test_a_crash_of_the_parser_is_a_refusal(sav, monkeypatch):
    def crash(command, **_):
        raise subprocess.CalledProcessError(-11, command)

    monkeypatch.setattr(spss.subprocess, "run", crash)
    with pytest.raises(sc.BadInput, match="not a readable SPSS file"):
        sc.read_population(sav(), "size")


def test_the_limits_on_an_spss_file(sav, monkeypatch):
    def stating(rows):
        data = bytearray(sav())
        data[80:84] = struct.pack("<i", rows)
        return bytes(data).replace(struct.pack("<qq", 1, 4), struct.pack("<qq", 1, rows))

    with pytest.raises(sc.TooLarge, match="20,000,000 rows"):
        sc.read_population(stating(20_000_000), "size")
    assert len(collected(stating(-1))) == 4
    packed = sav(pd.DataFrame({"x": [0.5] * 1000}), {}, {}, compress=True)
    monkeypatch.setattr(spss, "MOST_UNPACKED", 8000)
    assert len(packed) < 1000
    with pytest.raises(sc.TooLarge, match="unpacks to"):
        sc.read_population(packed, "x")
