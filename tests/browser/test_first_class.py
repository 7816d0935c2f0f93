"""A teacher gives the manual's first class, row by row, and the screen shows what each row promises."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

import sampling_core as sc
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    charts,
    press,
    samples,
    shows,
    visit,
)
from tests.ui.practice.course_sites import Page

MANUAL = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(
    r":8501(/[^)]*)\)", MANUAL.partition("## A first class")[2].partition("\n## ")[0]
)


def turn(page, label):
    after_a_run(page, lambda: press(page, label))


def main(page):
    return page.get_by_test_id("stMain")


def predict(page, option):
    after_a_run(page, page.get_by_test_id("stRadio").get_by_text(option, exact=True).click)


def lesson(page):
    predict(page, "About 20 times")
    press(page, "+10,000")
    turn(page, "Explain")
    y = sc.example("mu284").y
    expect(page.get_by_test_id("stAlert")).to_contain_text(
        f"{284 * np.sqrt((1 / 40 - 1 / 284) * y.var(ddof=1)):,.0f}"
    )
    turn(page, "Next part")
    predict(page, "Too high")
    after_a_run(page, page.get_by_text("Each weight is 1/πk").click)
    expect(page.locator(".lab-headline b")).to_have_text(["30", "30"])
    turn(page, "Next part")
    predict(page, "They are worse")
    assert float(page.locator(".lab-headline b").inner_text()) < 1
    page.get_by_role("slider").focus()
    after_a_run(page, lambda: page.keyboard.press("End"))
    assert float(page.locator(".lab-headline b").inner_text()) > 1


def home(page):
    press(page, "Reset")
    for label, count in (("+100", "100"), ("+10,000", "10,100")):
        press(page, label)
        expect(charts(page).first).to_contain_text(f"Share of {count} simulated")
    P = np.arange(1, 5) / 10
    by_size = P + P * ((P / (1 - P)).sum() - P / (1 - P))
    expect(main(page)).to_contain_text(", ".join(f"{pi:.3f}" for pi in by_size))


def brewer(page):
    page.get_by_label("Type your own random number").fill("0.1")
    page.keyboard.press("Enter")
    expect(page.locator(".lab-sentence")).to_contain_text("0.1 lands on unit 2")
    page.get_by_text("The probability tree").click()
    expect(charts(page)).not_to_have_count(1)


def systematic(page):
    for step in range(2, 7):
        press(page, "Next")
        expect(page.locator(".lab-counter")).to_contain_text(f"Step {step} of 6")
    turn(page, "Probabilities")
    ends = np.cumsum(sc.example("book-9").size)
    drawn = (
        np.searchsorted(ends, start + np.arange(3) * 100 / 3)
        for start in (np.arange(100) + 0.5) / 3
    )
    met = {pair for units in drawn for pair in combinations(units.tolist(), 2)}
    expect(main(page)).to_contain_text(re.compile(rf"\b{36 - len(met)}\b[^.]*pairs"))


def tableau(page):
    for sample, decrement in (("3 and 4", 0.6), ("1 and 2", 0.2), ("2 and 4", 0.2)):
        press(page, "Next")
        expect(page.locator(".lab-sentence")).to_contain_text(
            f"gives {decrement} to units {sample}"
        )


def monte_carlo(page):
    press(page, "Reset")
    for count in (1, 2):
        press(page, "+1")
        expect(page.locator(".lab-count")).to_contain_text(re.compile(rf"\b{count} sample"))
    press(page, "Resume")
    expect(page.locator(".lab-count")).to_contain_text(re.compile(r"\d{3} samples"))
    press(page, "Pause")
    expect(main(page)).to_contain_text(f"The true total is {sc.example('mu284').y.sum():,.0f}")
    press(page, "Intervals")
    expect(charts(page).first).to_contain_text(re.compile("interval", re.IGNORECASE))
    assert samples(page) > 2


def compare(page):
    advice = page.get_by_text("Our advice:")
    before = advice.inner_text()
    for need in (
        "A fixed sample size",
        "An unbiased variance estimate",
        "To repeat the survey",
        "To draw by hand",
    ):
        after_a_run(page, page.get_by_text(need, exact=True).click)
        shows(advice)
    assert advice.inner_text() != before


def homework(page):
    files = []
    for label in ("Worksheets", "Answer key"):
        with page.expect_download() as download:
            page.get_by_role("button", name=label).click()
        files.append(download.value.path().read_text(encoding="utf-8"))
    for number, sheet in enumerate(files[0].split("<article>")[1:], 1):
        y, pi = (np.array(Page(sheet).row(name), dtype=float) for name in ("y", "πk"))
        value, off = map(float, Page(files[1]).row(str(number))[6].split(" ± "))
        assert abs((y / pi).sum() - value) <= off
    assert number == 30


def test_the_first_class(page):
    rows = (lesson, home, brewer, systematic, tableau, monte_carlo, compare, homework)
    for address, row in zip(LINKS, rows, strict=True):
        visit(page, address)
        assert_pictured_and_accessible(page)
        row(page)
        assert not page.locator(
            "[data-testid=stException], [data-testid=stAlertContentError]"
        ).count()
