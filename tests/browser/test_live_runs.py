"""Runs that go on by themselves, and clicks that land among their ticks."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.visiting import (
    CLICK_AMONG_TIMERS,
    charts,
    control,
    press,
    samples,
    settle,
    shows,
    visit,
)

# Counts the animation frames in which a chart that had been drawn is missing or empty.
WATCH_FOR_BLANKS = """() => {
  const drawn = () => [...document.querySelectorAll('.lab-plot')].filter((plot) => plot.querySelector('.trace')).length;
  const expected = drawn();
  Object.assign(window, { watching: true, frames_seen: 0, blanks: 0 });
  const look = () => { window.frames_seen++; window.blanks += drawn() < expected; if (watching) requestAnimationFrame(look); };
  look();
}"""


def test_run_pause_and_resume_without_a_blank_chart_or_a_lost_click(page):
    visit(page, "/rejective?pop=mu284&tab=monte-carlo")
    press(page, "+100")
    expect(charts(page)).to_have_count(3)
    page.evaluate(WATCH_FOR_BLANKS)
    for wait in (0, 170, 340, 510):  # so that Pause lands in every phase of a tick
        before = page.locator(".lab-count").inner_text()
        press(page, "Resume")
        expect(page.locator(".lab-count")).not_to_have_text(before)
        page.wait_for_timeout(500 + wait)
        press(page, "Pause")
        shows(control(page, "Resume"))
        settle(page)
    paused = samples(page)
    page.wait_for_timeout(1_200)
    press(page, "+1")
    expect(page.locator(".lab-count")).to_contain_text(f"{paused + 1:,} samples")
    page.evaluate("window.watching = false")
    assert page.evaluate("window.frames_seen") > 10
    assert page.evaluate("window.blanks") == 0


@pytest.mark.parametrize("click_first", [True, False])
def test_a_click_that_coincides_with_a_tick_acts_once_and_on_the_whole_page(page, click_first):
    visit(page, "/rejective?tab=monte-carlo")
    for label, key, after in (("Run", "run", "Resume"), ("Resume", "reset", "Run")):
        press(page, label)
        shows(control(page, "Pause"))
        shows(page.locator(".lab-count"))
        expect(page.locator(".lab-count")).not_to_have_text(page.locator(".lab-count").inner_text())
        page.locator(f".st-key-{key} button").first.evaluate(CLICK_AMONG_TIMERS, click_first)
        shows(control(page, after))
        settle(page)
        shows(control(page, after))
    expect(page.locator(".lab-count")).to_contain_text("1 sample")


def test_the_study_goes_on_until_it_is_stopped(page):
    visit(page, "/lab_q_sampling?view=study")
    press(page, "Run the study")
    shows(page.get_by_text(re.compile(r"^([5-9]|1\d) of 20 sample sizes")))
    press(page, "Stop")
    shows(control(page, "Continue"))
    expect(charts(page)).to_have_count(4)
