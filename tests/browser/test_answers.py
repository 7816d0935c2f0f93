"""Whole jobs in step 5, by the menu and the page's own buttons, with their figures checked against the truth."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import sampling_core as sc
from sampling_ui import text
from tests.browser.test_survey import download, upload
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    charts,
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


def firms():
    """A frame of 3,000, and what each would answer."""
    rng = np.random.default_rng(4)
    staff = np.ceil(rng.lognormal(2.5, 1, 3_000))
    frame = {
        "firm": [f"F{k:04}" for k in range(3_000)],
        "region": rng.choice(["East", "North", "South"], 3_000),
        "staff": staff,
    }
    truth = {
        "sales": np.round(staff * rng.lognormal(4, 0.3, 3_000)),
        "exports": np.where(rng.random(3_000) < 0.35, "Yes", "No"),
    }
    return pd.DataFrame(frame), pd.DataFrame(frame | truth)


def saved(design, sample):
    sc.save(file := io.BytesIO(), design, sample)
    return file.getvalue()


def assert_near(found, truth, by_library):
    """One interval in twenty has to miss, so the groups are held to three standard errors."""
    assert found.low["All"] < truth["All"] < found.high["All"]
    assert ((found.estimate - truth).abs() < 3 * found.standard_error).all()
    for name, one in {"All": by_library, **by_library.groups}.items():
        assert (found.low[name], found.high[name]) == pytest.approx(one.interval(method="robust"))


def test_an_analyst_comes_back_with_blanks_and_a_dont_know(page):
    frame, truth = firms()
    population = sc.Population("staff", labels="firm", columns=frame)
    design = sc.design("pareto", population, 400)
    sample, rng = design.draw(1, steps=False), np.random.default_rng(1)
    answers = truth.loc[sample.units, ["firm", "sales", "exports"]].astype(object)
    answers.loc[rng.random(400) < 0.3, ["sales", "exports"]] = None
    answers.iloc[7, 1:] = "Don't know"
    answers.to_excel(sheet := io.BytesIO(), index=False, engine="openpyxl")

    request = {
        "collected": answers,
        "by": "region",
        "no_answer": "Don't know",
        "missing": "reweight",
    }

    open_step_five(page)
    upload(page, "last year.zip", saved(design, design.draw(2, steps=False)))
    shows(page.get_by_text("Now load the answers"))
    upload_answers(page, "answers.xlsx", sheet.getvalue())
    shows(page.get_by_text("This looks like the wrong file"))
    expect(headline(page)).to_have_count(0)

    after_a_run(page, lambda: press(page, "Load another survey"))
    upload(page, "survey.zip", saved(design, sample))
    press(page, "Yes, it means no answer")
    shows(page.get_by_text("There is no answer for"))
    page.get_by_text("Reweight for the missing answers", exact=True).click()
    shows(headline(page))
    pick(page, "Also by group", "region")
    expect(charts(page)).to_have_count(2)
    shows(page.get_by_text("Total of sales, by region"))
    found, by_region = results(page), truth.groupby("region")
    totals = pd.Series({"All": truth.sales.sum(), **by_region.sales.sum()})
    assert_near(found, totals, design.estimate(sample, y="sales", **request))
    assert found.standard_error["All"] < 0.03 * totals["All"]
    expect(headline(page)).to_contain_text(text.figure(found.estimate["All"], 6))

    after_a_run(page, lambda: pick(page, "Question", "exports"))
    press(page, "Yes, it means no answer")
    expect(headline(page)).to_contain_text("Estimated proportion")
    found, exporting = results(page), truth.exports == "Yes"
    shares = pd.Series({"All": exporting.mean(), **exporting.groupby(truth.region).mean()})
    assert_near(
        found, shares, design.estimate(sample, y="exports", statistic="proportion", **request)
    )
    assert ((found.low > 0) & (found.high < 1)).all()
    expect(headline(page)).to_contain_text(text.percent(found.estimate["All"]))
    expect(page.locator(".lab-table")).to_contain_text(text.percent(found.estimate["North"]))


def test_the_page_asks_who_was_asked(page):
    open_step_five(page)
    upload_answers(page, "wages.csv", (INPUTS / "skip_pattern.csv").read_bytes())
    press(page, "They were not asked")
    page.get_by_text("Reweight for the missing answers", exact=True).click()
    expect(headline(page)).to_contain_text("8000")
    shows(page.get_by_text("This is for the units whose 'employed' is yes"))
