"""Exports, caches, limits and the launcher."""

import csv
import inspect
import io
import json
import socket
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.progress import pulse
from sampling_ui import exports, launcher, sources
from sampling_ui.bench import bench_for
from sampling_ui.charts.figure import Figure
from sampling_ui.pacing import Pace
from sampling_ui.widgets import csv_bytes
from sampling_ui.work import Recent, one_at_a_time, watched

LABELS = ["=1+1", "@SUM(A1)", "007", 'Växjö; "x"', "-2+3"]


def read_back(rows, **style):
    data = csv_bytes(rows, **style)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";" if style else ","))


def test_a_downloaded_sample_gives_the_estimate_and_holds_no_formula():
    source = sources.entered(sc.Population([1, 2, 3, 4, 5], [3, -5, 10, 12, 9], LABELS))
    bench = bench_for(source, find("rao-sampford"), 4)
    sample = bench.sample(1)
    files = {
        name: read_back(rows())
        for name, rows in exports.sample_files(source, bench, sample).items()
    }
    header, *rows = files["Sample"]
    total = sum(float(row[header.index("y")]) * float(row[header.index("weight")]) for row in rows)
    assert total == pytest.approx(bench.design.estimate(sample).total)
    assert len(files["Steps"]) == len(sample.steps) + 1
    units = np.sort(sample.units)
    pairs = np.array([row[1:] for row in files["πkl of the sample"][1:]], dtype=float)
    np.testing.assert_array_equal(
        pairs, bench.design.joint_inclusion().values[np.ix_(units, units)]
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


def test_uploads_never_share_a_cache_entry():
    one, other = (
        sources.Source("upload", "same.csv", "", sc.Population(size), "", None)
        for size in ([1, 2, 3], [3, 2, 1])
    )
    assert (
        bench_for(one, find(8), 1).design.target[0] != bench_for(other, find(8), 1).design.target[0]
    )


def test_an_upload_stays_in_memory():
    from starlette.formparsers import MultiPartParser

    from sampling_ui.views import loading

    assert "self.spool_max_size" in inspect.getsource(MultiPartParser)
    assert MultiPartParser.spool_max_size > loading.MOST_BYTES


def test_the_cache_is_bounded_and_keeps_what_is_used():
    recent = Recent(2)
    for key in "abac":
        recent.get(key, key.upper)
    assert (len(recent), recent.get("a", str), recent.get("b", str)) == (2, "A", "")


def test_live_charts_slow_down_in_a_crowd_and_recover_after_it():
    pace = Pace()
    assert pace.after("teacher", cost=0.4, now=0) == 0.5
    crowd = [pace.after(student, cost=0.02, now=100) for student in range(30)]
    assert crowd == sorted(crowd)
    assert crowd[2] == 0.5
    assert 30 * 0.02 / crowd[-1] == pytest.approx(0.15)
    assert pace.after(0, cost=10, now=101) == 8
    assert pace.after(0, cost=0.02, now=200) == 0.5


def test_a_figure_is_written_as_plain_json():
    table = np.array([[1.5, np.nan], [np.inf, 1e12 + 0.25]])
    chart = Figure().add("scatter", "a", range(2), table[:, 1], z=table, text=np.array(["x", "y"]))
    (trace,) = json.loads(chart.to_json())["data"]
    assert (trace["x"], trace["y"], trace["text"]) == ([0, 1], [None, 1e12 + 0.25], ["x", "y"])
    assert trace["z"] == [[1.5, None], [None, 1e12 + 0.25]]


def test_a_request_is_stopped_at_its_time_limit():
    with pytest.raises(sc.TooLarge, match="was stopped"), watched(most_seconds=-1):
        pulse()


def test_a_visitor_who_waits_for_anothers_large_calculation_can_be_interrupted():
    def wait():
        with watched(most_seconds=-1), one_at_a_time():
            pass

    with ThreadPoolExecutor(1) as other, one_at_a_time():
        assert "was stopped" in str(other.submit(wait).exception())


def test_only_the_class_flag_leaves_loopback(capsys):
    assert "--server.address=127.0.0.1" in launcher.streamlit_arguments([])
    assert {"--server.address=0.0.0.0", "--logger.hideWelcomeMessage=true"} <= set(
        launcher.streamlit_arguments(["--class"])
    )
    assert f"http://{socket.gethostname()}:8501" in capsys.readouterr().out
