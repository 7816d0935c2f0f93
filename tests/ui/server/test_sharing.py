"""Caches and limits."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.testing.v1 import AppTest

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.errors import OutOfTime
from sampling_core.progress import pulse
from sampling_ui.server import memory
from sampling_ui.server.design_cache import CachedDesign
from sampling_ui.server.pacing import Pace
from sampling_ui.server.time_limits import one_at_a_time, watched
from sampling_ui.visit import sources
from tests.ui.driving import ROOT


def test_uploads_never_share_a_cache_entry():
    one, other = (
        sources.Source("upload", "same.csv", "", sc.Population(size), "", None)
        for size in ([1, 2, 3], [3, 2, 1])
    )
    assert (
        CachedDesign(one, DesignSpec("brewer", 1)).design.target[0]
        != CachedDesign(other, DesignSpec("brewer", 1)).design.target[0]
    )


def test_the_cache_is_bounded_and_keeps_what_is_used(monkeypatch):
    monkeypatch.setattr(memory, "_MOST_ENTRIES", 2)
    store = memory.Store()
    for key in "abac":
        store.get(key, key.upper)
    assert (store.get("a", str), store.get("b", str)) == ("A", "")


def test_live_charts_slow_down_in_a_crowd_and_recover_after_it():
    pace = Pace()
    assert pace.after("teacher", cost=0.4, now=0) == 0.5
    crowd = [pace.after(student, cost=0.02, now=100) for student in range(30)]
    assert crowd == sorted(crowd)
    assert crowd[2] == 0.5
    assert 30 * 0.02 / crowd[-1] == pytest.approx(0.15)
    assert pace.after(0, cost=10, now=101) == 8
    assert pace.after(0, cost=0.02, now=200) == 0.5


def test_a_request_is_stopped_at_its_time_limit():
    with pytest.raises(OutOfTime, match="was stopped"), watched(most_seconds=-1):
        pulse()


def test_a_visitor_who_waits_for_anothers_large_calculation_can_be_interrupted():
    def wait():
        with watched(most_seconds=-1), one_at_a_time():
            pass

    with ThreadPoolExecutor(1) as other, one_at_a_time():
        assert "was stopped" in str(other.submit(wait).exception())


@pytest.mark.slow
def test_the_core_is_imported_whole_before_any_page_begins():
    code = "import sys, sampling_ui; assert sys.modules['sampling_core'].simulate"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.slow
def test_pages_that_read_no_file_do_not_load_the_file_reader():
    code = (
        "import sys, sampling_ui.classroom.page, sampling_ui.lessons.course;"
        "assert not {'pyarrow', 'pandas'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def page_with_kept_results():
    import streamlit as st

    from sampling_ui.server.caches import Latest, latest, studied
    from sampling_ui.visit.state import State

    class Page:
        result = Latest[int]()

    state = st.session_state.setdefault("kept", State())
    studied(("outer", id(state)), lambda: studied(("inner", id(state)), lambda: 1))
    latest(state, Page.result, "key", lambda: 2)
    st.button("Below the results")


def test_controls_keep_their_place_whether_a_result_is_worked_out_or_kept():
    # A control that moves is built again: it shows twice for a moment, and its open list closes.
    app = AppTest.from_function(page_with_kept_results, default_timeout=60)
    worked_out, kept = ([element.type for element in app.run().main] for _ in range(2))
    assert worked_out[-1] == "button"
    assert kept == worked_out
