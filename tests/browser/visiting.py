"""What a visitor does, and where things are on the page."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sampling_ui.site_map import FOLDED, SECTIONS

KEEP_TIMERS = """
const start = setInterval, stop = clearInterval;
window.timers = new Map();
window.setInterval = (work, delay) => { const id = start(work, delay); timers.set(id, work); return id; };
window.clearInterval = (id) => { timers.delete(id); stop(id); };
"""
# What a busy browser does: it stalls, and then handles a click and its overdue timers back to back.
CLICK_AMONG_TIMERS = """async (target, clickFirst) => {
  while (document.querySelector('[data-test-script-state=running]')) await new Promise(requestAnimationFrame);
  for (const end = performance.now() + 600; performance.now() < end; );
  if (clickFirst) target.click();
  timers.forEach((work) => work());
  if (!clickFirst) target.click();
}"""


class Line:
    """The connection to the server, on which the browser's requests can be held back."""

    def __init__(self, page):
        self.page, self.held = page, None
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, socket):
        self._socket, self._server = socket, socket.connect_to_server()
        socket.on_message(
            lambda message: (self._server.send if self.held is None else self.held.append)(message)
        )

    def hold(self):
        self.held = []

    def pass_one(self):
        self._server.send(self.held.pop(0))

    def release(self):
        held, self.held = self.held, None
        for message in held:
            self._server.send(message)


# Each time that `expect` looks too early, it describes the whole page. The helpers wait without it.
def settle(page):
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for(
        state="attached"
    )


def visit(page, address):
    page.goto(address)
    page.locator("h1").wait_for(state="attached")
    settle(page)


def control(page, name):
    return (
        page.get_by_test_id("stMain")
        .locator("button:visible")
        .filter(has_text=re.compile(rf"^\s*{re.escape(name)}\W*$"))
    )


def press(page, name):
    control(page, name).first.click()


def pick(page, label, option):
    settle(page)
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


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
    page.wait_for_function("title => document.title.startsWith(title)", arg=title, polling=50)
    settle(page)


def shows(locator):
    """Fails unless it becomes visible."""
    locator.wait_for()


def views(page):
    """The buttons of the page's main switch."""
    return page.locator("[class*=st-key-tab-], [class*=st-key-view-]").locator("button")


def after_a_run(page, act):
    """Waits until the server has answered `act` with a whole page."""
    run = page.locator(".lab-run").get_attribute("data-run")
    act()
    page.locator(f".lab-run:not([data-run='{run}'])").wait_for(state="attached")
    settle(page)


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
    assert [
        (fault["id"], fault["nodes"][0]["html"][:200])
        for fault in found
        if fault["impact"] in ("serious", "critical")
    ] == []
