"""Streamlit may rename its elements in any release. This finds out which of ours went stale."""

import json

from playwright.sync_api import expect

from sampling_ui.browser.mounting import asset_path
from sampling_ui.browser.selectors import PLACEHOLDER, SELECTORS, filled_in
from tests.browser.visiting import after_a_run, charts, go_to, pick, press, settle, shows, visit

USED = {
    found[0]
    for path in asset_path("").iterdir()
    for found in PLACEHOLDER.finditer(path.read_text(encoding="utf-8"))
}
WATCH = """
window.unseen = new Set(%s);
const look = () => unseen.forEach((selector) => document.querySelector(selector) && unseen.delete(selector));
(window.watcher = new MutationObserver(look)).observe(document, { subtree: true, childList: true, attributes: true });
"""


def test_every_selector_is_in_use():
    assert {f"@st({name})" for name in SELECTORS} <= USED


def test_every_selector_matches_something_on_a_short_tour(page):
    visit(page, "/draw_by_draw?pop=mu284&step=2")
    page.evaluate(f"() => {{{WATCH % json.dumps([filled_in(name) for name in USED])}}}")
    pick(page, "Speed", "Slow")
    press(page, "Play")
    expect(page.locator(".lab-counter")).to_contain_text("Step 3")
    after_a_run(page, lambda: press(page, "Monte Carlo"))
    go_to(page, "Catalogue")
    expect(charts(page)).to_have_count(1)
    go_to(page, "Newer designs")
    pick(page, "Procedure", "Cube method")
    shows(page.get_by_text("See the cube itself"))
    go_to(page, "Compare designs")
    go_to(page, "Classroom")
    press(page, "Reveal")
    press(page, "Open a room")
    code = page.locator(".lab-door b").inner_text()
    pick(page, "Next round", "Ten pines, at random")
    press(page, "Start")
    shows(page.get_by_text("with equal chances"))
    visit(page, f"/classroom?room={code}")
    shows(page.get_by_text("Draw my ten pines"))
    visit(page, "/classroom?round=procedure")
    after_a_run(page, lambda: press(page, "Start"))
    visit(page, f"/join?room={code}")
    shows(page.get_by_text("Question 1 of"))
    visit(page, "/classroom")
    page.get_by_role("button", name="More").click()
    page.get_by_role("button", name="Close the room").click()
    shows(page.get_by_text("Open a room"))
    visit(page, "/plan?view=draw")
    shows(page.get_by_text("Survey file"))
    visit(page, "/practice?topic=hits")
    visit(page, "/practice")
    press(page, "Show the solution")
    settle(page)
    go_to(page, "Lessons")
    page.get_by_text("Start with lesson").click()
    page.get_by_text("About 20 times").click()
    press(page, "Explain")
    settle(page)
    visit(page, "/lessons?lesson=1&part=4")
    page.get_by_text("Presentation").click()
    shows(page.get_by_text("Stop presenting"))
    page.evaluate("watcher.disconnect()")
    assert page.evaluate("[...unseen]") == []
