import os
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks import serving
from tests.browser.visiting import KEEP_TIMERS, Line

expect.set_options(timeout=45_000)


def pytest_itemcollected(item):
    # One worker runs them all, so that they share a server and a browser.
    item.add_marker(pytest.mark.xdist_group("browser"))
    item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser():
    if not serving.chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Browser tests need Chromium on the PATH."
        )
    with serving.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with serving.server() as server:
        yield server
        assert "Traceback" not in server.log.read_text()


PROJECTOR = {"width": 1366, "height": 768}


class Tab:
    """Visitors take turns at one tab, which has the app's scripts compiled: that halves a page load."""

    def __init__(self, browser, server):
        self.context = browser.new_context(viewport=PROJECTOR, base_url=server.url)
        self.context.set_default_timeout(45_000)
        self.page, self.faults = self.context.new_page(), []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_other_hosts)
        self._devtools = self.context.new_cdp_session(self.page)
        self._home = server.url

    def _note_other_hosts(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.faults.append(request.url)

    @contextmanager
    def visitor(self):
        """Any script error, or request to another host, fails the test. Nothing of the visit is left."""
        self.faults.clear()
        yield self.page
        for other in set(self.context.pages) - {self.page}:
            other.close()
        self.page.goto(f"{self._home}/_stcore/health")
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.context.clear_cookies()
        self._devtools.send("Page.resetNavigationHistory")
        self.page.set_viewport_size(PROJECTOR)
        self.page.emulate_media(color_scheme="light")
        self.page.mouse.move(0, 0)
        assert not self.faults


@pytest.fixture(scope="session")
def tab(browser, server):
    return Tab(browser, server)


@pytest.fixture
def page(tab):
    """A new visitor at 1366×768."""
    with tab.visitor() as page:
        yield page


@pytest.fixture
def own_page(browser, server):
    """For a test that gives its tab a script or a route, which the next visitor would inherit."""
    tab = Tab(browser, server)
    with tab.visitor() as page:
        yield page
    tab.context.close()


@pytest.fixture(scope="session")
def tapped_tab(browser, server):
    tab = Tab(browser, server)
    tab.page.add_init_script(KEEP_TIMERS)
    return tab, Line(tab.page)


@pytest.fixture
def line(tapped_tab):
    """The connection of a new visitor, `line.page`, whose requests and timers a test controls."""
    tab, line = tapped_tab
    with tab.visitor():
        yield line
        line.held = None
