"""One visit to every page and view, forwards and then backwards, by the menu and the page's own buttons."""

from playwright.sync_api import expect

from sampling_ui.site_map import TITLES
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    link_to,
    shows,
    views,
    visit,
)

# On the way out, these pages' first screens are checked too, each in this theme.
THEMES = {
    "catalogue": "light",
    "lab_sequential_poisson": "dark",
    "lab_coordination": "light",
    "lab_q_sampling": "dark",
    "lab_joint": "light",
    "published": "dark",
}
WITHOUT_VIEWS = {"home", "lessons", "classroom"}
ERRORS = "[data-testid=stException], [data-testid=stAlertContentError]"


def each_view(page, name, direction):
    """Opens a page by the menu, and yields on each of its views."""
    after_a_run(page, link_to(page, TITLES[name]).click)
    expect(page).to_have_title(f"{TITLES[name]} · Sampling Lab")
    if name in WITHOUT_VIEWS:
        expect(views(page)).to_have_count(0)
        yield
        return
    shows(views(page).nth(1))
    for button in direction(views(page).all()):
        if button.get_attribute("aria-checked") != "true":
            after_a_run(page, button.click)
        expect(button).to_have_attribute("aria-checked", "true")
        yield


def assert_no_error(page):
    assert page.locator(ERRORS).all_inner_texts() == [], page.url


def test_every_page_and_view_opens_forwards_and_then_backwards(page):
    visit(page, "/")
    assert_no_error(page)
    for name in list(TITLES)[1:]:
        page.emulate_media(color_scheme=THEMES.get(name, "light"))
        for _ in each_view(page, name, iter):
            assert_no_error(page)
            if name in THEMES:
                assert_pictured_and_accessible(page)
    for name in reversed(TITLES):
        for _ in each_view(page, name, reversed):
            assert_no_error(page)
