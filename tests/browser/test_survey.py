"""The whole way on California's schools: from an upload to an estimate, with a restart in between."""

import io
import re

import pandas as pd
from playwright.sync_api import expect

import sampling_core as sc
from benchmarks import serving
from sampling_ui import text
from tests.browser.visiting import charts, go_to, load, pick, press, settle, shows, visit

SCHOOLS = sc.example("california-schools").columns


def upload(page, name, data):
    page.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def test_from_an_upload_to_an_estimate_after_a_restart(page):
    visit(page, "/population?view=upload")
    upload(page, "schools.csv", SCHOOLS.drop(columns="api00").to_csv(index=False).encode())
    expect(page.get_by_role("combobox", name="Size", exact=True)).to_have_value("enrolment")
    pick(page, "Study variable y", "tested")
    pick(page, "Label", "school")
    settle(page)
    press(page, "Use these 6,157 units")
    expect(page.locator(".lab-in-use")).to_contain_text("schools.csv")
    go_to(page, "Plan a survey")
    press(page, "A typical error (CV)")
    shows(page.get_by_label("Typical error, %").first)
    press(page, "See the options")
    shows(page.get_by_text("Our advice"))
    press(page, "Size the sample")
    shows(page.get_by_text("What is assumed"))
    press(page, "Draw the sample")
    shows(page.get_by_text("Units drawn"))
    settle(page)
    survey, report = download(page, "Survey file"), download(page, "One-page report")
    sample = pd.read_csv(io.BytesIO(download(page, "Sample as CSV")))
    pd.testing.assert_frame_equal(
        pd.read_excel(io.BytesIO(download(page, "Sample for Excel")), engine="openpyxl"), sample
    )
    page.goto("about:blank")
    page.set_content(report.decode())
    page.get_by_text("Show the lines for R").click()
    shows(page.get_by_text("svydesign"))
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 1

    answers = sample[["school"]].assign(pupils=sample.tested).iloc[:1:-1]
    data = answers.to_csv(index=False).encode() + b"99999,5\n"
    with serving.server() as second:  # a new process, which has never seen the survey
        load(page, f"{second.url}/plan?view=estimate")
        upload(page, "survey.zip", survey)
        shows(page.get_by_text("Now load the answers"))
        upload(page, "answers.csv", data)
        shows(page.get_by_text("There is no answer for units"))
        expect(page.get_by_text("matches no sampled unit")).to_contain_text("99999")
        page.get_by_text("Reweight for the missing answers", exact=True).click()
        design, drawn = sc.load(survey)
        found = design.estimate(drawn, y="pupils", collected=data, missing="reweight")
        expect(page.locator(".lab-headline")).to_contain_text(text.figure(found.value, 6))
        expect(charts(page)).to_have_count(2)
        settle(page)
        page.reload()
        expect(page.locator(".lab-headline")).to_contain_text(text.figure(found.value, 6))
        page.goto("about:blank")
    assert abs(found.value - SCHOOLS.tested.sum()) < 4 * found.variance**0.5
