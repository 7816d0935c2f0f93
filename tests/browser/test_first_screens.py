"""Every view opens on a picture, and axe-core finds no serious fault in our own markup.

The pages that need no settings are checked on the walk in `test_every_page.py`.
"""

import pytest

from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    press,
    shows,
    views,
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
    ],
)
def test_every_view_of_a_page(page, address, theme):
    page.emulate_media(color_scheme=theme)
    visit(page, address)
    shows(views(page).first)
    for place, name in enumerate(views(page).all_inner_texts()):
        if place:
            after_a_run(page, views(page).nth(place).click)
        if name != "About":
            assert_pictured_and_accessible(page)


def test_every_question_of_a_practice_set(page):
    visit(page, "/practice?proc=jessen-2")
    for number in range(1, 5):
        if number > 1:
            press(page, "Next question")
        shows(page.get_by_text(f"Question {number} of 4"))
        assert_pictured_and_accessible(page)
