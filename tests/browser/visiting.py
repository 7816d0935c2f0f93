"""What a visitor does, and where things are on the page."""

import re

from playwright.sync_api import expect


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def visit(page, address):
    page.goto(address)
    expect(page.locator("h1")).to_be_attached()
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


def go_to(page, title):
    page.get_by_test_id("stSidebar").get_by_role("link", name=title, exact=True).click()
    expect(page).to_have_title(re.compile(f"^{title}"))
    settle(page)


def charts(page):
    return page.locator(".lab-plot:has(.trace, .hm):visible")


def samples(page):
    return int(re.sub(r"\D", "", page.locator(".lab-count").inner_text()))
