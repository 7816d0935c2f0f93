"""Whole jobs in the planner, by the menu and the page's own buttons, with their figures checked against the truth."""

import io
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from scipy import stats

import sampling_core as sc
from benchmarks import serving
from sampling_ui import text
from tests.browser.test_answers import headline, results, upload_answers
from tests.browser.test_survey import upload
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    charts,
    go_to,
    load,
    pick,
    press,
    settle,
    shows,
    visit,
)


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
    frame["sales_last_year"] = np.round(staff * rng.lognormal(4, 0.3, 3_000))
    frame["wages_last_year"] = np.round(staff**0.9 * rng.lognormal(3, 0.35, 3_000))
    return pd.DataFrame(frame), pd.DataFrame(frame | truth)


def assert_as_in_the_library(found, by_library):
    for name, one in {"All": by_library, **by_library.groups}.items():
        assert (found.low[name], found.high[name]) == pytest.approx(one.interval(method="robust"))


def load_the_frame(page, frame):
    visit(page, "/")
    go_to(page, "Plan a survey")
    page.get_by_role("link", name="Load your own frame").click()
    upload(page, "firms.csv", frame.to_csv(index=False).encode())
    pick(page, "Size", "staff", exact=True)
    pick(page, "Study variable y", "sales_last_year")
    settle(page)
    press(page, "Use these 3,000 units")
    expect(page.locator(".lab-in-use")).to_contain_text("firms.csv")


def enter(page, label, value):
    settle(page)
    field = page.get_by_role("spinbutton", name=label)
    field.fill(str(value))
    after_a_run(page, lambda: field.press("Enter"))


def onward(page, label):
    after_a_run(page, lambda: press(page, label))
    assert_pictured_and_accessible(page)


def code_on_show(page):
    settle(page)
    return page.get_by_role("heading", name=re.compile("^Sample ")).inner_text().split()[-1]


def take(page, label):
    """A file, whose name must have the sample's code."""
    code = code_on_show(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    assert code in started.value.suggested_filename
    return started.value.path().read_bytes()


def test_an_analyst_plans_for_two_variables_and_comes_back_after_a_restart(page):
    frame, truth = firms()
    load_the_frame(page, frame)
    go_to(page, "Plan a survey")
    after_a_run(page, lambda: pick(page, "What will you measure", "wages_last_year"))
    page.keyboard.press("Escape")
    enter(page, "Margin of error", 3)
    enter(page, "Response rate", 70)
    onward(page, "See the options")
    promised = headline(page).inner_text()
    assert 2.7 <= float(re.search(r"±([\d.]+)%", promised)[1]) <= 3
    onward(page, "Size the sample")
    assert headline(page).inner_text() == promised
    expect(page.locator(".lab-badge")).to_have_text("approximate")
    onward(page, "Draw the sample")
    code, survey = code_on_show(page), take(page, "Survey file")
    rows = pd.read_csv(io.BytesIO(take(page, "Sample as CSV")))
    assert set(rows.sample_code) == {code}
    assert f"{len(rows):,}" in promised

    page.reload()
    enter(page, "Seed", 2)
    shows(page.get_by_text(f"This is a different sample, {code_on_show(page)}"))
    design, sample = sc.load(survey)
    sc.save(wrong := io.BytesIO(), design, design.draw(2))
    after_a_run(page, lambda: press(page, f"Go back to sample {code}"))
    assert code_on_show(page) == code

    answers = (
        rows[["firm", "sample_code"]].merge(truth[["firm", "sales", "exports"]]).astype(object)
    )
    silent = (np.random.default_rng(1).random(len(rows)) < 0.3) & (rows.pi < 1)
    answers.loc[silent, ["sales", "exports"]] = None
    answers.iloc[-1, 2:] = "Don't know"
    answers.to_excel(sheet := io.BytesIO(), index=False, engine="openpyxl")
    request = {
        "collected": answers,
        "by": "region",
        "no_answer": "Don't know",
        "missing": "reweight",
    }

    with serving.server() as second:  # a new process, which has never seen the survey
        load(page, second.url)
        go_to(page, "Plan a survey")
        after_a_run(page, lambda: press(page, "5. Estimate"))
        upload(page, "last year.zip", wrong.getvalue())
        shows(page.get_by_text("Now load the answers"))
        upload_answers(page, "answers.xlsx", sheet.getvalue())
        shows(page.get_by_text("This looks like the wrong file"))
        expect(headline(page)).to_have_count(0)
        after_a_run(page, lambda: press(page, "Load another survey"))
        upload(page, "survey.zip", survey)
        answered = rows.assign(exports=answers.exports)[answers.exports.isin(["Yes", "No"])]
        get_the_results(page, truth, answered, partial(design.estimate, sample, **request))
        page.goto("about:blank")


def get_the_results(page, truth, answered, estimate):
    press(page, "Yes, it means no answer")
    shows(page.get_by_text("There is no answer for"))
    page.get_by_text("Reweight for the missing answers", exact=True).click()
    shows(headline(page))
    pick(page, "Also by group", "region")
    expect(charts(page)).to_have_count(2)
    shows(page.get_by_text("Total of sales, by region"))
    found, by_region = results(page), truth.groupby("region")
    assert found.low["All"] < truth.sales.sum() < found.high["All"]
    totals = pd.Series({"All": truth.sales.sum(), **by_region.sales.sum()})
    assert ((found.estimate - totals).abs() < 3 * found.standard_error).all()
    assert_as_in_the_library(found, estimate(y="sales"))
    assert 1.96 * found.standard_error["All"] < 1.15 * 0.03 * totals["All"]
    expect(headline(page)).to_contain_text(text.figure(found.estimate["All"], 6))

    after_a_run(page, lambda: pick(page, "Question", "exports"))
    press(page, "Yes, it means no answer")
    expect(headline(page)).to_contain_text("Estimated proportion")
    found, yes = results(page), truth.exports == "Yes"
    assert abs(found.estimate["All"] - yes.mean()) < 3 * found.standard_error["All"]
    for region, rows in answered.groupby("region"):
        by_hand = np.average(rows.exports == "Yes", weights=rows.weight)
        assert found.estimate[region] == pytest.approx(by_hand, abs=0.005)
    assert_as_in_the_library(found, estimate(y="exports", statistic="proportion"))
    assert ((found.low > 0) & (found.high < 1)).all()
    expect(headline(page)).to_contain_text(text.percent(found.estimate["All"]))
    expect(page.locator(".lab-table")).to_contain_text(text.percent(found.estimate["North"]))


def test_a_methodologist_takes_strata_and_two_stages_to_an_estimate(page):
    frame, truth = firms()
    frame["town"] = frame.region + (np.arange(len(frame)) % 40).astype(str)
    load_the_frame(page, frame)
    go_to(page, "Rejective")
    expect(page.get_by_role("combobox", name="Procedure")).to_have_value("11. Rao-Sampford")
    enter(page, "Sample size n", 30)
    page.get_by_role("button", name="Options").click()
    page.get_by_role("tab", name="Strata and stages").click()
    after_a_run(page, lambda: pick(page, "Strata by", "region"))
    after_a_run(page, lambda: pick(page, "Draw clusters first", "town"))
    page.get_by_role("combobox", name="Then, in each cluster").fill("Pareto")
    after_a_run(page, page.get_by_role("option", name="Pareto").click)
    enter(page, "Units in each cluster", 5)
    page.get_by_role("button", name="Plan a survey with this design").last.click()
    shows(
        page.get_by_role(
            "heading", name="Your design: Rao-Sampford in strata by region, in two stages"
        )
    )
    shows(page.get_by_text("We would advise"))
    assert_pictured_and_accessible(page)

    population = sc.Population("staff", "sales_last_year", "firm", columns=frame)
    stages = {"first": "rao-sampford", "second": "pareto", "m": 5, "strata": "region"}
    built = sc.two_stage(population, "town", n=30, **stages)
    margin = float(re.search(r"±([\d.]+)%", headline(page).inner_text())[1]) / 100
    error = sc.simulate(built, 4_000, 1).summary().rmse.iloc[0] / population.y.sum()
    assert margin == pytest.approx(stats.t.ppf(0.975, 27) * error, rel=0.06)

    onward(page, "Size the sample")
    after_a_run(page, lambda: press(page, "A margin of error"))
    enter(page, "Margin of error", round(50 * margin, 1))
    assert 80 < int(headline(page).locator("b").first.inner_text()) <= 120
    after_a_run(page, lambda: press(page, "A sample size"))
    onward(page, "Draw the sample")
    code, survey, report = (
        code_on_show(page),
        take(page, "Survey file"),
        take(page, "One-page report"),
    )
    design, sample = sc.load(survey)
    assert sample.units.tolist() == built.draw(1).units.tolist()
    assert design.target.tolist() == built.target.tolist()
    for words in (
        f"sample {code}",
        "120 clusters",
        "3 groups",
        "Pareto",
        f"±{100 * margin:g}%",
        "You built",
    ):
        assert words in report.decode()

    onward(page, "Enter the answers")
    upload(page, "survey.zip", survey)
    shows(page.get_by_text(f"This is sample {code}"))
    upload_answers(
        page, "answers.csv", truth.loc[sample.units, ["firm", "sales"]].to_csv(index=False).encode()
    )
    found = results(page).loc["All"]
    assert found.estimate == pytest.approx(
        (truth.sales / built.inclusion().values)[sample.units].sum(), rel=0.01
    )
    assert found.low < truth.sales.sum() < found.high


def test_the_browsers_back_goes_back_one_step_and_keeps_the_choices(page):
    visit(page, "/compare?pop=mu284&view=pairs")
    go_to(page, "Plan a survey")
    for label in ("See the options", "Size the sample"):
        onward(page, label)
    enter(page, "Response rate", 80)
    enter(page, "Answers wanted", 32)
    onward(page, "Draw the sample")
    code = code_on_show(page)
    back = {"size": "What is assumed", "options": "Our advice", "needs": "Special needs"}
    for view, words in back.items():
        page.go_back()
        shows(page.get_by_text(words))
        expect(page).to_have_url(re.compile(f"n=32&seed=1&view={view}&response=80$"))
        settle(page)
    for words in ("Our advice", "What is assumed", "Units drawn"):
        page.go_forward()
        shows(page.locator(".lab-text, .lab-headline, h3").get_by_text(words))
        settle(page)
    assert code_on_show(page) == code
    page.evaluate("history.go(-4)")
    expect(page.locator("h1")).to_have_text("Compare designs")
