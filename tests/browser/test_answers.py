"""Whole jobs in step 5, by the menu and the page's own buttons, with their figures checked against the truth."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from sampling_ui import text
from tests.browser.test_survey import download
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    go_to,
    pick,
    press,
    settle,
    shows,
    visit,
)
from tests.core.inference.test_missing_answers import INPUTS


def open_step_five(page):
    visit(page, "/")
    go_to(page, "Plan a survey")
    press(page, "5. Estimate")
    shows(page.get_by_text("this is a dry run"))
    settle(page)


def upload_answers(page, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator("input[type=file]").last.set_input_files(file)
    shows(page.get_by_role("combobox", name="Question"))
    settle(page)


def headline(page):
    return page.locator(".lab-headline")


def results(page):
    settle(page)
    return pd.read_csv(io.BytesIO(download(page, "Results as CSV"))).set_index("group")


def test_a_student_gets_the_books_total_and_standard_error(page):
    book = pd.read_csv(INPUTS / "fpc.csv").groupby("class")
    N, n = book.N.first(), book.size()
    total, error = N @ book.y.mean(), (N**2 * (1 - n / N) @ (book.y.var() / n)) ** 0.5
    open_step_five(page)
    upload_answers(page, "book.csv", (INPUTS / "fpc.csv").read_bytes())
    expect(page.get_by_role("combobox", name="Question")).to_have_value("y")
    after_a_run(page, lambda: pick(page, "Strata", "class"))
    page.keyboard.press("Escape")
    expect(page.get_by_role("listbox")).to_have_count(0)
    expect(headline(page)).to_contain_text("448.7")
    shows(page.get_by_text("No population size is given"))
    pick(page, "Population size", "N", exact=True)
    expect(headline(page)).to_contain_text(text.figure(error, 5))
    expect(headline(page)).to_contain_text(text.figure(total, 6))
    assert_pictured_and_accessible(page)
    expect(page.get_by_test_id("stMain")).not_to_contain_text("dry run")
    found = results(page).loc["All"]
    assert (found.estimate, found.standard_error) == pytest.approx((total, error))


def test_the_page_asks_who_was_asked(page):
    open_step_five(page)
    upload_answers(page, "wages.csv", (INPUTS / "skip_pattern.csv").read_bytes())
    press(page, "They were not asked")
    page.get_by_text("Reweight for the missing answers", exact=True).click()
    expect(headline(page)).to_contain_text("8000")
    shows(page.get_by_text("This is for the units whose 'employed' is yes"))
