import csv
import io

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_ui.layout.widgets import csv_bytes
from sampling_ui.server.design_cache import cached_design
from sampling_ui.visit import sources
from sampling_ui.workbench import exports

LABELS = ["=1+1", "@SUM(A1)", "007", 'Växjö; "x"', "-2+3"]


def read_back(rows, **style):
    data = csv_bytes(rows, **style)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";" if style else ","))


def test_a_downloaded_sample_gives_the_estimate_and_holds_no_formula():
    source = sources.entered(sc.Population([1, 2, 3, 4, 5], [3, -5, 10, 12, 9], LABELS))
    cached = cached_design(source, find("rao-sampford"), 4)
    sample = cached.sample(1)
    files = {
        name: read_back(rows())
        for name, rows in exports.sample_files(source, cached, sample).items()
    }
    header, *rows = files["Sample"]
    total = sum(float(row[header.index("y")]) * float(row[header.index("weight")]) for row in rows)
    assert total == pytest.approx(cached.design.estimate(sample).total)
    assert len(files["Steps"]) == len(sample.steps) + 1
    units = np.sort(sample.units)
    pairs = np.array([row[1:] for row in files["πkl of the sample"][1:]], dtype=float)
    np.testing.assert_array_equal(
        pairs, cached.design.joint_inclusion().values[np.ix_(units, units)]
    )
    assert not [
        cell
        for table in files.values()
        for row in table
        for cell in row
        if cell[:1] in ("=", "@", "+") or cell == "-2+3"
    ]


def test_european_csv():
    assert read_back([[*LABELS, -0.5, np.float64(2), float("nan")]], decimal_commas=True) == [
        ["'=1+1", "'@SUM(A1)", "'007", LABELS[3], "'-2+3", "-0,5", "2", ""]
    ]
