"""Every view opens on a picture, and axe-core finds no serious fault in our own markup."""

import pytest
from playwright.sync_api import expect

from sampling_ui.lessons.course import LESSONS
from tests.browser.visiting import (
    assert_pictured_and_accessible,
    pick,
    press,
    visit,
)


@pytest.mark.parametrize(
    ("address", "theme"),
    [
        ("/whole_sample?pop=book-4&step=3", "light"),
        ("/poisson?pop=mu284", "dark"),
        ("/rejective?pop=mu284&strata=REG", "light"),
        ("/draw_by_draw?pop=mu284&n=10&clusters=CL&per_cluster=2", "dark"),
        ("/newer?pop=mu284&proc=cube&balance=S82,ME84&step=99", "light"),
        ("/plan?pop=mu284&ys=", "dark"),
        ("/compare?pop=mu284", "light"),
        ("/lab_sequential_poisson", "dark"),
        ("/lab_coordination", "light"),
        ("/lab_q_sampling", "dark"),
        ("/lab_joint", "light"),
        ("/published", "dark"),
        ("/catalogue", "light"),
    ],
)
def test_every_view_of_a_page(page, address, theme):
    page.emulate_media(color_scheme=theme)
    visit(page, address)
    views = page.locator("[class*=st-key-tab-], [class*=st-key-view-]").locator("button")
    expect(views.first).to_be_visible()
    for place, name in enumerate(views.all_inner_texts()):
        if place:
            run = page.locator(".lab-run").get_attribute("data-run")
            views.nth(place).click()
            expect(page.locator(".lab-run")).not_to_have_attribute("data-run", run)
        if name != "About":
            assert_pictured_and_accessible(page)


def test_every_lesson(page):
    visit(page, "/lessons")
    for number, lesson in LESSONS.items():
        if number > 1:
            pick(page, "Lesson", lesson.title)
        expect(page.get_by_text(lesson.parts()[0].question)).to_be_visible()
        assert_pictured_and_accessible(page)


def test_every_question_of_a_practice_set(page):
    visit(page, "/practice?proc=jessen-2")
    for number in range(1, 5):
        if number > 1:
            press(page, "Next question")
        expect(page.get_by_text(f"Question {number} of 4")).to_be_visible()
        assert_pictured_and_accessible(page)
