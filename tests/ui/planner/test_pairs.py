"""Two designs' chances of pairs, side by side."""

import json

import numpy as np
import pytest

import sampling_core as sc
from tests.ui.driving import open_page


def heatmaps(app):
    charts = [one for one in app.get("bidi_component") if one.proto.component_name == "chart"]
    return [json.loads(json.loads(one.proto.json)["figure"])["data"][0] for one in charts]


@pytest.mark.parametrize(
    "keys", [("systematic", "brewer"), ("brewer", "systematic"), ("srs", "brewer")]
)
def test_a_colour_means_the_same_chance_in_both_and_none_is_off_the_scale(keys):
    app = open_page(
        "compare", view="pairs", pop="book-9", n=3, first_design=keys[0], second_design=keys[1]
    )
    first, second, _ = heatmaps(app)
    joints = [sc.design(key, sc.example("book-9"), 3).joint_inclusion().values for key in keys]
    assert first["colorscale"] == second["colorscale"]
    assert first["zmax"] == second["zmax"] == pytest.approx(np.triu(joints, 1).max())
