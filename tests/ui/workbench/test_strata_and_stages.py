"""The workbench with strata, stages and repeated hits."""

import contextlib
import csv
import io
import re

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_ui.layout.widgets import csv_bytes
from sampling_ui.server.design_cache import CachedDesign
from sampling_ui.visit import sources
from sampling_ui.visit.state import Location
from sampling_ui.workbench import exports
from tests.ui.driving import card, choose, click, link, open_page, shown_code, sound, state, words

TOWNS = {"pop": "mu284", "n": "40"}
LINKS = {
    "strata": (
        "rejective",
        TOWNS | {"strata": "REG", "allocation": "neyman", "allocate_by": "S82"},
    ),
    "own shares": ("poisson", TOWNS | {"strata": "REG", "allocation": "5,5,5,5,5,5,4,6"}),
    "by size": (
        "systematic",
        TOWNS | {"size_strata": "3", "sort_by": "REG", "certain_from": "200.0"},
    ),
    "stages": ("draw_by_draw", {"pop": "mu284", "n": "8", "clusters": "CL", "per_cluster": "2"}),
    "many clusters": (
        "rejective",
        {
            "pop": "california-schools",
            "n": "6",
            "clusters": "district",
            "cluster_size": "count",
            "second": "systematic",
        },
    ),
    "more hits than units": (
        "systematic",
        {"pop": "book-9", "n": "14", "proc": "systematic", "minimum_replacement": "1"},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LINKS)
def test_a_link_comes_back_and_every_tab_has_code_that_runs(name):
    page, address = LINKS[name]
    app = open_page(page, step=9999, **address)
    assert link(app).items() >= address.items()
    found = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(shown_code(app), found)
    design = found["design"]
    assert design.draw(1).steps[-1].sentence in words(app)
    for tab in ("probabilities", "monte-carlo", *["trade-off"] * bool(design.blocks)):
        assert not choose(app, Location.tab, tab).error
        with contextlib.redirect_stdout(printed := io.StringIO()):
            exec(shown_code(app).replace("10_000", "50"), {})
        assert printed.getvalue()


@pytest.mark.slow
def test_the_slider_moves_the_sample_and_shows_the_variance_that_follows():
    app = open_page(
        "rejective",
        proc="rao-sampford",
        strata="REG",
        tab="trade-off",
        stratum=0,
        share=12,
        **TOWNS,
    )
    shown = float(re.search(r"standard error is ([\d,.]*\d)", words(app))[1].replace(",", ""))
    shares = state(click(app, "Use this allocation")).structure.allocation
    assert (shares[0], sum(shares)) == (12, 40)
    towns = sc.example("mu284")
    design = sc.design(
        "rao-sampford", towns, 40, strata="REG", allocation=dict(enumerate(shares, 1))
    )
    joint = design.joint_inclusion().values
    pi = np.diagonal(joint)
    variance = (towns.y / pi) @ (joint - np.outer(pi, pi)) @ (towns.y / pi)
    assert shown == pytest.approx(variance**0.5, rel=1e-3)


def test_a_refusal_names_the_stratum_and_one_click_mends_it():
    app = open_page("draw_by_draw", proc="hanurav", strata="REG", **TOWNS)
    assert "In stratum 1" in words(app)
    assert state(click(app, "Draw two in every stratum")).n == 16


def test_a_plain_page_has_no_tab_for_strata():
    (tabs,) = (
        group for group in open_page("rejective").button_group if group.key.startswith("tab")
    )
    assert tabs.options == ["Steps", "Probabilities", "Monte Carlo", "About"]


def test_names_of_strata_stay_text():
    names = ["<img src=x>", "=1+1"]
    population = sc.Population(
        [1, 2, 3, 2, 3, 4], [2, 5, 5, 3, 7, 9], columns={"Area": np.repeat(names, 3)}
    )
    app = open_page("rejective")
    state(app).use(source := sources.entered(population), 4)
    state(app).structure = DesignSpec(strata="Area")
    assert "<img" not in str(card(sound(app.run())))
    assert "<img" not in str(card(click(app, "Next")))
    assert "<img" not in words(choose(app, Location.tab, "trade-off"))
    cached = CachedDesign(source, DesignSpec("rao-sampford", 4, strata="Area"))
    data = csv_bytes(exports.sample_rows(cached, cached.sample(1), ""))
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [row["stratum"] for row in rows] == [names[0]] * 2 + ["'=1+1"] * 2
