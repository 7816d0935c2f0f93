"""What a visitor does, and where things are on the page."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sampling_ui.site_map import FOLDED, SECTIONS
from tests.browser.tab import Line, come_to_rest, is_running

# What a busy browser does: it stalls, and then handles a click and its overdue timers back to back.
CLICK_AMONG_TIMERS = """async (target, clickFirst) => {
  while (document.querySelector('[data-test-script-state=running]')) await new Promise(requestAnimationFrame);
  for (const end = performance.now() + 600; performance.now() < end; );
  if (clickFirst) target.click();
  timers.forEach((work) => work());
  if (!clickFirst) target.click();
}"""


IDLE = "[data-testid=stApp][data-test-script-state=notRunning]"


def wait_for(page, selector):
    """By the browser's own search. A locator's goes through every element, each time that it looks."""
    page.wait_for_function("it => !!document.querySelector(it)", arg=selector, polling=20)


def settle(page):
    wait_for(page, IDLE)


def load(page, address):
    """Opens an address from nothing, for a test in which the loading matters."""
    page.goto(address)
    wait_for(page, f"{IDLE} h1")


def visit(page, address):
    """Opens an address in a new session, with the scripts that the tab has running, if it has."""
    if not is_running(page):
        load(page, address)
        return
    come_to_rest(page)
    page.evaluate("address => history.replaceState(null, '', address)", address)
    after_a_run(page, Line(page).lose_session)
    wait_for(page, f"{IDLE} h1")


def control(page, name):
    return (
        page.get_by_test_id("stMain")
        .locator("button:visible")
        .filter(has_text=re.compile(rf"^\s*{re.escape(name)}\W*$"))
    )


def press(page, name):
    control(page, name).first.click()


def pick(page, label, option, *, exact=False):
    settle(page)
    field = page.get_by_role("combobox", name=label)
    # A list closes when the page scrolls, and the browser reports a scroll only with its next frame.
    field.scroll_into_view_if_needed()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    field.click()
    page.get_by_role("option", name=option, exact=exact).click()


def link_to(page, title):
    """Opens its section of the menu, if that is folded."""
    sidebar = page.get_by_test_id("stSidebar")
    section = next(name for name, pages in SECTIONS.items() if title in pages.values())
    if section in FOLDED and not (folder := sidebar.locator("details", has_text=section)).evaluate(
        "it => it.open"
    ):
        folder.locator("summary").click()
    return sidebar.locator(".st-key-navigation a").filter(has_text=re.compile(f"^{title}$"))


def go_to(page, title):
    link_to(page, title).click()
    wait_for(page, f'{IDLE} .lab-run[data-title^="{title} ·"]')


def shows(locator):
    """Fails unless it becomes visible. `expect` would describe the whole page each time it looks too early."""
    locator.wait_for()


def views(page):
    """The buttons of the page's main switch."""
    return page.locator("[class*=st-key-tab-], [class*=st-key-view-]").locator("button")


def after_a_run(page, act):
    """Waits until the server has answered `act` with a whole page."""
    wait_for(page, ".lab-run")
    run = page.evaluate("document.querySelector('.lab-run').dataset.run")
    act()
    wait_for(page, f"{IDLE} .lab-run:not([data-run='{run}'])")


def charts(page):
    return page.locator(".lab-plot:has(.trace, .hm):visible")


def samples(page):
    return int(re.sub(r"\D", "", page.locator(".lab-count").inner_text()))


AXE = Axe().axe_script
OURS = {"include": ["[class^=lab-]"]}


def assert_pictured_and_accessible(page):
    settle(page)
    shows(charts(page).first)
    expect(charts(page).first).to_be_in_viewport(ratio=0.95)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE)
    found = page.evaluate(
        "async (ours) => (await axe.run(ours, { resultTypes: ['violations'] })).violations", OURS
    )
    grave = [
        (fault["id"], fault["nodes"][0]["html"][:200])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ]
    assert not grave, grave
