"""On a slow line the old page stays on show, and alive, while the server makes the new one."""

import re

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from tests.browser.tab import PASS_TIME
from tests.browser.visiting import (
    CLICK_AMONG_TIMERS,
    charts,
    control,
    go_to,
    link_to,
    press,
    settle,
    shows,
    visit,
)


def reruns_a_fragment(message):
    return bool(BackMsg.FromString(message).rerun_script.fragment_id)


def hold_a_live_run(page, line):
    press(page, "Run")
    shows(control(page, "Pause"))
    shows(page.locator(".lab-count"))
    page.keyboard.press("Shift")  # the clock rests after input, so the line is clear for the hold
    settle(page)
    line.hold()


@pytest.mark.parametrize("way", ["link", "browser's Back"])
def test_a_live_run_asks_for_nothing_more_once_its_page_is_left(page, line, way):
    visit(page, "/systematic?tab=monte-carlo")
    go_to(page, "Rejective")
    expect(page.locator("h1")).to_have_text("Rejective")
    hold_a_live_run(page, line)
    if way == "link":
        link_to(page, "Systematic").click()
    else:
        page.go_back()
    page.wait_for_timeout(2_000)
    assert not reruns_a_fragment(line.held[-1])
    line.release()
    expect(page.locator("h1")).to_have_text("Systematic")


def test_a_link_that_coincides_with_a_tick_goes_last(page, line):
    visit(page, "/rejective?tab=monte-carlo")
    hold_a_live_run(page, line)
    link_to(page, "Systematic").evaluate(CLICK_AMONG_TIMERS, False)
    page.wait_for_timeout(500)
    *ticks, last = map(reruns_a_fragment, line.held)
    assert all(ticks)
    assert not last
    line.release()
    expect(page.locator("h1")).to_have_text("Systematic")


def test_a_click_on_the_old_page_waits_and_is_made_on_the_new_one(page, line):
    visit(page, "/draw_by_draw?pop=mu284&n=37")
    shows(page.get_by_text("Step 1 of"))
    line.hold()
    link_to(page, "Rejective").click()
    press(page, "Next")
    press(page, "Next")
    page.wait_for_timeout(200)
    assert [reruns_a_fragment(message) for message in line.held] == [False]
    line.release()
    expect(page.locator("h1")).to_have_text("Rejective")
    expect(page).to_have_url(re.compile("rejective.*n=37.*step=3"))
    shows(page.get_by_text("Step 3 of"))


def type_a_sample_size(page, key="Enter"):
    page.get_by_role("spinbutton", name="Sample size n").fill("37")
    page.keyboard.press(key)


@pytest.mark.parametrize("key", ["Enter", "Tab"])
def test_a_field_that_is_sent_during_a_change_of_page_loses_neither(page, line, key):
    visit(page, "/draw_by_draw?pop=mu284")
    line.hold()
    link_to(page, "Compare designs").click()
    type_a_sample_size(page, key)
    page.wait_for_timeout(200)
    # Sent now, it would count only if it reached the server at the same moment as the link.
    assert len(line.held) == 1
    line.release()
    expect(page).to_have_url(re.compile("compare.*n=37"))
    expect(charts(page)).to_have_count(2)


def test_sizes_that_are_typed_during_a_change_of_page_are_kept(page, line):
    visit(page, "/draw_by_draw?pop=typed&sizes=1,2,3,4")
    line.hold()
    link_to(page, "Rejective").click()
    sizes = page.get_by_role("textbox", name="Sizes")
    sizes.fill("5, 6")
    sizes.press("Enter")
    sizes.press_sequentially("7, 8, 9")
    sizes.press("Control+Enter")
    line.release()
    expect(page.locator("h1")).to_have_text("Rejective")
    shows(page.get_by_text("5 units, "))


def press_next(page):
    press(page, "Next")


@pytest.mark.parametrize(("act", "result"), [(type_a_sample_size, "n=37"), (press_next, "step=2")])
def test_what_waits_is_not_spent_on_the_old_page_under_the_new_title(page, line, act, result):
    visit(page, "/draw_by_draw?pop=mu284")
    shows(page.get_by_text("Step 1 of"))
    line.hold()
    link_to(page, "Rejective").click()
    act(page)
    # A busy browser has the new title for a while before it replaces the old page.
    page.evaluate("document.title = 'Rejective · Sampling Lab'")
    page.evaluate(PASS_TIME)
    page.wait_for_timeout(200)
    assert len(line.held) == 1
    line.release()
    expect(page).to_have_url(re.compile(f"rejective.*{result}"))


def test_a_link_is_followed_again_if_the_server_answers_a_list_in_its_place(page, line):
    visit(page, "/draw_by_draw?pop=book-9")
    line.hold()
    link_to(page, "Rejective").click()
    page.get_by_role("combobox", name="Population").click()
    page.get_by_role("option", name="MU284").click()
    page.wait_for_function("line.held.length === 2")
    line.drop_one()  # of two requests that arrive together, Streamlit runs the later
    line.release()
    expect(page).to_have_url(re.compile("rejective.*pop=mu284"))


def test_only_a_link_to_another_page_holds_the_clock_and_only_until_that_page_arrives(page, line):
    visit(page, "/systematic?tab=monte-carlo")
    for title in ("Rejective", "Systematic"):
        go_to(page, title)
        expect(page.locator("h1")).to_have_text(title)
    assert not page.evaluate("labIsLeaving()")
    line.hold()
    link_to(page, "Systematic").click()
    assert not page.evaluate("labIsLeaving()")
    link_to(page, "Glossary").click()
    assert page.evaluate("labIsLeaving()")
    line.release()


# The height of a section of the menu in each frame, from a click on it until Streamlit's slide has ended.
HEIGHTS = """async (section) => {
  const heights = new Set();
  section.querySelector("summary").click();
  do {
    await new Promise(requestAnimationFrame);
    heights.add(section.offsetHeight);
  } while (section.getAnimations().length);
  return [...heights];
}"""


def test_the_menu_unfolds_and_folds_at_once_so_that_no_link_moves_under_a_click(page):
    visit(page, "/glossary")
    section = page.get_by_test_id("stSidebar").locator("details", has_text="Procedures")
    folded = section.evaluate("it => it.offsetHeight")
    (unfolded,) = section.evaluate(HEIGHTS)
    assert unfolded > 5 * folded
    assert section.evaluate(HEIGHTS) == [folded]
