"""A teacher's projector and two students, one of them on a phone."""

import re

import numpy as np
import pytest
import segno
from playwright.sync_api import expect

import sampling_core as sc
from tests.arithmetic import numbers_in
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    charts,
    control,
    go_to,
    load,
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
    visit(laptop, "/classroom")  # by the menu, a student finds the field too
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
    shows(phone.get_by_text("Your answer is in"))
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
    results = download.value.path().read_text(encoding="utf-8-sig")
    # Two rows for each of three answers. The one reveal gave both rounds their truth.
    assert (results.count(",real,"), results.count(",real,truth,")) == (8, 2)
    page.get_by_role("button", name="Close the room").click()
    shows(phone.get_by_text("This room has closed"))


def everything_sent(phone):
    """All that the server tells this phone from now on."""
    frames = []
    phone.on("websocket", lambda line: line.on("framereceived", frames.append))
    return lambda: b"".join(frame for frame in frames if isinstance(frame, bytes)).decode(
        errors="ignore"
    )


def call_the_unit(phone):
    """From the table and the random number on the screen."""
    number = numbers_in(phone.get_by_text("The random number is").inner_text())[-1]
    rows = phone.locator(".lab-table tr", has_text="Probability").all_inner_texts()
    unit = 1 + int(np.searchsorted(np.cumsum(numbers_in(" ".join(rows))), number))
    return unit, phone.locator(".st-key-calls").get_by_role("button", name=str(unit), exact=True)


def test_a_phone_types_the_address_joins_and_sees_no_answer_early(page, students):
    phone, sent = students[0], everything_sent(students[0])
    visit(page, "/sequential_poisson")  # its name ends in another page's
    go_to(page, "Classroom")
    press(page, "Open a room")
    address, code = (page.locator(f".lab-door {tag}").inner_text() for tag in ("span", "b"))
    picture = segno.make(f"http://{address}?room={code}", error="m").svg_data_uri(
        scale=8, border=3, light="#fff"
    )
    assert page.locator(".lab-door img").get_attribute("src") == picture

    load(phone, f"http://{address}")
    for typed in ("BBBB", code):
        assert phone.get_by_test_id("stMain").locator("button:visible").all_inner_texts() == [
            "Join"
        ]
        others = phone.locator(
            "a:not([href^='#']), .lab-plot, [data-testid=stSidebar], [data-testid=stExpandSidebarButton]"
        )
        assert (
            others.filter(visible=True).evaluate_all("all => all.map(one => one.outerHTML)") == []
        )
        phone.get_by_role("textbox", name="Room code").fill(typed)
        after_a_run(phone, lambda: press(phone, "Join"))
    shows(phone.get_by_text("You are no. 1."))

    after_a_run(page, lambda: pick(page, "Next round", "Ten pines, by size"))
    press(page, "Start")
    press(phone, "Draw my ten pines")
    expect(phone.locator(".lab-table tbody tr")).to_have_count(10)
    assert phone.locator(".lab-scroll").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert "The truth" not in sent()
    press(page, "Reveal")
    shows(
        phone.get_by_text(f"{np.mean(np.pi * sc.example('longleaf').size ** 2 / 4):,.0f} cm²").last
    )
    shows(phone.get_by_text("The truth"))

    after_a_run(page, lambda: pick(page, "Next round", "Predict"))
    press(page, "Start")
    press(phone, "About 4 times")
    expect(page.locator(".lab-count")).to_contain_text("1 of 1")
    expect(charts(page)).to_have_count(1)
    assert "The answer" not in sent()
    press(page, "Reveal")
    shows(page.get_by_text("0 of 1 predicted it"))
    shows(phone.get_by_text("The answer"))

    after_a_run(page, lambda: pick(page, "Next round", "Be the procedure"))
    press(page, "Start")
    shows(phone.get_by_text(re.compile("Question 1 of|nothing for you")))
    called = []
    while phone.locator(".st-key-calls").count():
        unit, button = call_the_unit(phone)
        assert f"lands on unit {unit}" not in sent()
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390
        expect(button).to_be_in_viewport(ratio=1)
        after_a_run(phone, button.tap)
        called.append(unit)
    # A number that falls within rounding of an edge is not asked, and the seed is the room's own.
    if not called:
        press(phone, "Hand in my sample")
    shows(phone.get_by_text("Your sample", exact=True))
    assert set(called) <= set(numbers_in(phone.locator(".lab-headline b").inner_text()))
    page.get_by_role("button", name="More").click()
    page.get_by_role("button", name="Close the room").click()
    shows(phone.get_by_text("This room has closed"))
