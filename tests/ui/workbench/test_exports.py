import csv
import io

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_ui import text
from sampling_ui.layout.widgets import csv_bytes
from sampling_ui.server.design_cache import CachedDesign
from sampling_ui.visit import sources
from sampling_ui.workbench import exports
from tests.ui.driving import downloaded, open_page, words

LABELS = ["=1+1", "@SUM(A1)", "007", 'Växjö; "x"', "-2+3"]


def read_back(rows, **style):
    data = csv_bytes(rows, **style)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";" if style else ","))


def test_a_downloaded_sample_gives_the_estimate_and_holds_no_formula():
    source = sources.entered(sc.Population([1, 2, 3, 4, 5], [3, -5, 10, 12, 9], LABELS))
    cached = CachedDesign(source, DesignSpec("rao-sampford", 4))
    sample = cached.sample(1)
    files = {name: read_back(rows()) for name, rows in exports.sample_files(cached, sample).items()}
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


@pytest.mark.parametrize(
    ("page", "address"),
    [
        ("rejective", {"estimator": "regression", "strata": "REG"}),
        ("poisson", {"proc": "poisson"}),
        ("draw_by_draw", {"proc": "yates-grundy", "estimator": "raj"}),
        ("draw_by_draw", {"proc": "rao-hartley-cochran"}),
        ("systematic", {"minimum_replacement": 1}),
    ],
)
@pytest.mark.slow
def test_the_download_names_the_weight_that_gives_the_estimate_on_screen(page, address):
    app = open_page(page, pop="mu284", n=30, step=9_999, **address)
    table = downloaded(app, "Sample")
    assert f"Estimate</span><b>{text.figure(table['estimate_weight'] @ table['y'], 6)}<" in words(
        app
    )
    assert (table["weight"] * table["inclusion probability"]).tolist() == pytest.approx(
        [1] * len(table)
    )
