"""Monte Carlo's two kinds of interval, on a projector."""

import pytest
from playwright.sync_api import expect

import sampling_core as sc
from tests.browser.visiting import assert_pictured_and_accessible, charts, press, visit


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_both_kinds_and_their_lesson_fit_the_first_screen(page, theme):
    row = sc.simulate(sc.design("srs", sc.example("mu284"), 40), 10_100, 1).summary().iloc[0]
    page.emulate_media(color_scheme=theme)
    visit(page, "/draw_by_draw?pop=mu284&n=40&seed=1&proc=srs&tab=monte-carlo&panel=intervals")
    press(page, "+10,000")
    lesson = page.locator(".lab-sentence")
    expect(lesson).to_contain_text(f"of the {round(10_100 * (1 - row.coverage)):,}.")
    expect(lesson).to_contain_text("too low, because a sample without the giants")
    expect(charts(page)).to_have_count(2)
    for words in ("Usual", "Skew-aware", "Rescued", "Both miss"):
        expect(charts(page).first.locator(".legend")).to_contain_text(words)
    for share in (row.too_low, row.coverage, row.robust_too_low, row.robust_coverage):
        expect(charts(page).last).to_contain_text(f"{100 * share:.1f} ±")
    for part in (charts(page).last, lesson, page.get_by_text("The usual interval (thick)")):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert_pictured_and_accessible(page)


@pytest.mark.parametrize("population", ["book-9", "mu284"])
def test_the_warning_on_systematic_sampling_is_wholly_on_the_first_screen(page, population):
    visit(page, f"/systematic?pop={population}&tab=monte-carlo")
    assert_pictured_and_accessible(page)
    warning = page.locator(".lab-caution", has_text="cannot measure its own error")
    expect(warning).to_be_in_viewport(ratio=0.999)
