import gc
import tracemalloc
import weakref

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_ui.server import memory
from sampling_ui.server.design_cache import CachedDesign
from sampling_ui.visit import sources
from sampling_ui.workbench import exports
from tests.ui.driving import click, open_page, shown_code, sound, state, words

LARGE = {"pop": "generated", "gen_N": 100_000}


@pytest.mark.parametrize("strata", [None, np.arange(40_000) % 200])
@pytest.mark.slow
def test_a_design_is_measured_about_as_the_allocator_sees_it(strata):
    tracemalloc.start()
    design = sc.design(11, sc.generate_population(40_000), 800, strata=strata)
    design.estimate(design.draw(1, steps=False), variance="hajek")
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert memory.bytes_of(design) == pytest.approx(held, rel=0.3)


def test_the_store_keeps_what_is_used_within_its_bytes():
    store, made = memory.Store(25 * 2**20), []
    for key in "abacab":
        store.get(key, lambda key=key: made.append(key) or np.zeros(10 * 2**17))
    assert "".join(made) == "abcb"


def test_a_page_does_not_keep_its_design_alive(monkeypatch):
    monkeypatch.setattr(memory.STORE, "_most_bytes", 30 * 2**20)
    source, pages, designs = sources.generated(sources.RECIPE | {"N": 100_000}), [], []
    for n in range(1_000, 1_012):
        pages.append(CachedDesign(source, DesignSpec("rao-sampford", n)))
        designs.append(weakref.ref(pages[-1].design))
    gc.collect()
    assert 1 <= sum(design() is not None for design in designs) <= 6
    assert pages[0].design.n == 1_000


@pytest.mark.slow
def test_a_run_that_was_dropped_comes_back_the_same():
    app = click(open_page("rejective", tab="monte-carlo"), "+10,000")
    before = words(app).partition("</i>")[2]
    memory.STORE.forget("")
    assert words(sound(app.run())).partition("</i>")[2] == before
    assert "10,100 samples" in before


@pytest.mark.slow
@pytest.mark.parametrize("page", ["rejective", "sequential_poisson"])
def test_a_sample_too_large_for_steps_is_drawn_at_once_and_exported(page):
    app = open_page(page, n=5_000, **LARGE)
    assert "5,000 of 100,000 units" in words(app)
    exec(shown_code(app), namespace := {})
    cached = CachedDesign(state(app).source, state(app).spec(state(app).procedure(page)))
    header, *rows = exports.sample_rows(cached, cached.field_sample(1), "")
    assert [row[0] - 1 for row in rows] == namespace["sample"].units.tolist()
    weights = [row[header.index("weight")] for row in rows]
    assert weights == pytest.approx(1 / namespace["design"].target[namespace["sample"].units])


def test_the_collector_may_empty_a_slot_at_any_moment_of_an_audit(monkeypatch):
    monkeypatch.setattr(memory, "STORE", store := memory.Store())
    usual = gc.get_threshold()
    for key in range(300):
        store.get(key, list)
    try:
        for allocations in range(1, 100, 10):
            gc.collect()
            visit = [memory.Slot()]
            visit[0].get(list)
            visit.append(visit)  # a visitor's state refers to itself, so only the collector ends it
            _spare_pairs = [(k, k) for k in range(2_000)]  # reusing those would not count
            gc.set_threshold(gc.get_count()[0] + allocations)
            del visit
            assert store.get(("new", allocations), list) == []
            gc.set_threshold(*usual)
            del _spare_pairs
    finally:
        gc.set_threshold(*usual)
