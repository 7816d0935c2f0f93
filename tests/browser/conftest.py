import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks import serving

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


@pytest.fixture
def page(browser, server):
    """A visitor at 1366×768. Any script error, or request to another host, fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.url)
    context.set_default_timeout(45_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on(
        "request",
        lambda request: (
            urlsplit(request.url).hostname in ("127.0.0.1", None) or faults.append(request.url)
        ),
    )
    yield page
    context.close()
    assert not faults
