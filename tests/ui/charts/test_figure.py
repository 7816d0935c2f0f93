import json

import numpy as np

from sampling_ui.charts.figure import Figure


def test_a_figure_is_written_as_plain_json():
    table = np.array([[1.5, np.nan], [np.inf, 1e12 + 0.25]])
    chart = Figure().add("scatter", "a", range(2), table[:, 1], z=table, text=np.array(["x", "y"]))
    (trace,) = json.loads(chart.to_json())["data"]
    assert (trace["x"], trace["y"], trace["text"]) == ([0, 1], [None, 1e12 + 0.25], ["x", "y"])
    assert trace["z"] == [[1.5, None], [None, 1e12 + 0.25]]
