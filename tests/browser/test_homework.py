"""A teacher sets homework, and students who work from what they are given get their marks."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    go_to,
    pick,
    press,
    shows,
    visit,
)
from tests.ui.practice.course_sites import Page, from_canvas, from_moodle

STUDENTS = 6


def fetched(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    return download.value.path().read_bytes(), download.value.suggested_filename


def answers_on_farms(page):
    """The three questions on chances and weights, from the printed table."""
    size, y = (np.array(page.row(name)[:3], dtype=float) for name in ("Size", "Harvest y"))
    pi = 3 * size / 300
    return pi[0], 1 / pi[0], (y / pi).sum()


def test_each_student_has_other_numbers_and_no_key_and_the_site_marks_them(page):
    visit(page, "/")
    go_to(page, "Practice")
    expect(page.get_by_text("Answer key")).to_have_count(0)
    after_a_run(page, lambda: press(page, "Set homework"))
    after_a_run(page, lambda: pick(page, "Topics and procedures", "Sample size"))
    page.keyboard.press("Escape")
    page.get_by_label("Number of variants").fill(str(STUDENTS))
    after_a_run(page, lambda: page.keyboard.press("Enter"))
    assert_pictured_and_accessible(page)
    after_a_run(page, lambda: pick(page, "Variant", f"Variant 2 of {STUDENTS}"))
    after_a_run(page, page.get_by_text("Show the solution").click)
    shows(page.get_by_text("Marked as right"))
    previewed = Page(page.locator(".lab-table").first.evaluate("table => table.outerHTML")).rows

    (sheets, name), (key, _) = fetched(page, "Worksheets"), fetched(page, "Answer key")
    papers = [Page(one) for one in sheets.decode().split("<article>")[1:]]
    assert len({one.words.partition("name")[2] for one in papers}) == STUDENTS
    assert papers[1].rows[:3] == previewed
    for number, paper in enumerate(papers, 1):
        for own, cell in zip(
            answers_on_farms(paper), Page(key.decode()).row(str(number)), strict=False
        ):
            value, off = map(float, cell.replace(",", "").split(" ± "))
            assert abs(own - value) <= off

    for label, read in (("Moodle XML", from_moodle), ("Canvas QTI", from_canvas)):
        groups = read(fetched(page, label)[0])
        assert [len(variants) for variants in groups] == [STUDENTS] * 11
        for place, variants in enumerate(groups[:3]):
            for item in variants:
                own = float(f"{answers_on_farms(Page(item.question))[place]:.3g}")
                assert item.mark(own)[0]
                assert not item.mark(1.03 * own)[0]

    secret = re.search(r"set=(\d+)", page.url)[1]
    assert secret not in sheets.decode() + name
    visit(
        page, "/practice?view=homework&topics=weights,brewer,sample-size&variants=6"
    )  # a student's guess
    assert fetched(page, "Worksheets")[0] != sheets
