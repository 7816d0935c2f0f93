"""The other tests take a visit in the shared tab for a page loaded afresh."""

from playwright.sync_api import expect

from tests.browser.visiting import load, pick, press, settle, shows, visit


def what_is_shown(page):
    shows(page.get_by_text("Step 1 of"))
    shows(page.get_by_label("Type your own random number"))
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("1")
    fields = page.locator("input").evaluate_all("all => all.map((it) => [it.value, it.checked])")
    return page.url, fields, page.locator(".lab-sentence").inner_text()


def test_a_visit_inherits_nothing_from_the_one_before(page):
    load(page, "/draw_by_draw")
    afresh = what_is_shown(page)
    pick(page, "Population", "MU284")
    expect(page.get_by_role("spinbutton", name="Sample size n")).to_have_value("40")
    pick(page, "Speed", "Slow")
    settle(page)
    press(page, "New sample")
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("2")
    visit(page, "/draw_by_draw")
    assert what_is_shown(page) == afresh
