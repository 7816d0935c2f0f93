import os

import pytest
from playwright.sync_api import expect

from benchmarks import serving
from tests.browser.tab import Line, Tab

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
    """For a test that gives its tab a route, which the next visitor would inherit."""
    tab = Tab(browser, server)
    with tab.visitor() as page:
        yield page
    tab.context.close()


@pytest.fixture
def line(page):
    return Line(page)
