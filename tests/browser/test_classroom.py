"""A teacher's projector and two students, one of them on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.visiting import (
    assert_pictured_and_accessible,
    charts,
    control,
    pick,
    press,
    settle,
    shows,
    visit,
)


@pytest.fixture
def students(browser, server):
    contexts = [
        browser.new_context(
            viewport={"width": 390, "height": 844}, has_touch=True, base_url=server.url
        ),
        browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.url),
    ]
    yield [context.new_page() for context in contexts]
    for context in contexts:
        context.close()


def test_a_round_by_eye_and_one_at_random(page, students):
    phone, laptop = students
    visit(page, "/classroom")
    assert_pictured_and_accessible(page)
    press(page, "Open a room")
    code = page.locator(".lab-door b").inner_text()
    expect(page.locator(".lab-door img")).to_be_in_viewport()
    visit(phone, f"/classroom?room={code}")
    visit(laptop, "/classroom")
    laptop.get_by_role("textbox", name="Room code").fill(code.lower())
    press(laptop, "Join")
    expect(page.locator(".lab-count")).to_contain_text("2 students")

    press(page, "Start")
    pines = phone.locator(".lab-pines svg")
    expect(phone.locator(".lab-pines button")).to_be_in_viewport(ratio=1)
    for place in range(10):
        if place == 4:  # a reload keeps the seat and the taps
            phone.reload()
            expect(phone.locator(".lab-pines button")).to_have_text("4 of 10 chosen")
            shows(phone.get_by_text("You are no. 1."))
        pines.tap(position={"x": 30 + 32 * place, "y": 40 + 28 * place})
    phone.get_by_role("button", name="Send my 10 pines").tap()
    expect(page.locator(".lab-count")).to_contain_text("1 of 2")
    phone.reload()
    shows(phone.get_by_text("Yours is on the projector"))
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390

    page.reload()  # the teacher keeps the room, by a key that is in neither the address nor the text
    expect(page.locator(".lab-door b")).to_have_text(code)
    key = next(
        cookie["value"]
        for cookie in page.context.cookies()
        if cookie["name"] == "sampling-lab-rooms"
    )
    assert key not in page.url + page.locator("body").inner_text()
    settle(page)
    pick(page, "Next round", "Ten pines, at random")
    press(page, "Start")
    for student in students:
        press(student, "Draw my ten pines")
    expect(page.locator(".lab-count")).to_contain_text("2 of 2")
    expect(charts(page)).to_contain_text("1. By eye")
    expect(charts(page)).not_to_contain_text("The truth")
    expect(control(laptop, "Reveal")).to_have_count(0)
    press(page, "Reveal")
    expect(charts(page)).to_contain_text("The truth")
    shows(phone.get_by_text("The truth"))

    page.get_by_role("button", name="More").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Results").click()
    assert download.value.path().read_text(encoding="utf-8-sig").count(",real,") == 7
    page.get_by_role("button", name="Close the room").click()
    shows(phone.get_by_text("This room has closed"))
