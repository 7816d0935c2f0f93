"""A reload, a lost connection or a restart costs the visitor nothing, or says what it cost."""

import re

from playwright.sync_api import expect

from benchmarks import serving
from tests.browser.visiting import (
    after_a_run,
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

FILE = "Name,Staff,Area,Turnover\n" + "".join(
    f"Firm {k},{k},{50 - k},{3 * k + k % 4}\n" for k in range(1, 26)
)
LOST = "Your own population is not here"


def upload(page, name="firms.csv", address=""):
    visit(page, f"{address}/population?view=upload")
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": FILE.encode()}
    )
    # Until this file has arrived, the browser's earlier one may be on show, with its own choices.
    expect(page.get_by_role("combobox", name="Size", exact=True)).to_have_value("Staff")
    pick(page, "Size", "Area")
    settle(page)
    press(page, "Use these 25 units")
    expect(page.locator(".lab-in-use")).to_contain_text(f"{name}. Size is the column 'Area'")
    settle(page)


def test_an_upload_outlives_a_reload_for_this_browser_alone_until_it_is_forgotten(page, browser):
    upload(page)
    page.reload()
    expect(page.locator(".lab-in-use")).to_contain_text("firms.csv. Size is the column 'Area'")
    shows(page.get_by_text("These 25 units are in use"))

    stranger = browser.new_page()
    stranger.goto(page.url)
    shows(stranger.get_by_text(LOST))
    expect(stranger.locator(".lab-in-use")).not_to_contain_text("firms.csv")
    stranger.close()

    address = page.url
    upload(page, "later.csv")  # a new session with the same cookies, as in another tab
    visit(page, address)
    expect(page.locator(".lab-in-use")).to_contain_text("firms.csv")

    page.get_by_role("button", name="Forget my data").click()
    expect(page.locator(".lab-in-use")).to_contain_text("The book's 9 units")
    visit(page, address)
    shows(page.get_by_text(LOST))


def test_the_first_click_after_a_lost_session_works_on_the_upload(page, line):
    upload(page)
    go_to(page, "Draw by draw")
    shows(page.get_by_text("Step 1 of"))
    line.lose_session()
    press(page, "Next")
    expect(page).to_have_url(re.compile("pop=private.*step=2"))
    expect(page.locator(".lab-sentence")).to_contain_text("Firm")
    expect(page.get_by_text(LOST)).to_have_count(0)


def test_after_a_restart_the_first_click_works_and_a_lost_upload_is_owned_up_to(page):
    other_tab = page.context.new_page()
    with serving.server() as first:
        upload(other_tab, address=first.url)
        load(page, f"{first.url}/draw_by_draw?pop=mu284&step=3")
        expect(charts(page)).to_have_count(1)
    expect(control(page, "Next")).to_be_disabled()
    with serving.server(port=int(first.url.rpartition(":")[2])):
        press(page, "Next")
        expect(page).to_have_url(re.compile("pop=mu284.*step=4"))
        shows(other_tab.get_by_text(LOST))
        press(other_tab, "Examples")
        shows(other_tab.get_by_text("Choose an example"))
        shows(other_tab.get_by_text(LOST))
        for tab in (page, other_tab):
            tab.goto("about:blank")


def test_another_familys_page_opens_at_its_first_step(page):
    visit(page, "/draw_by_draw?step=99&estimate_step=3")
    go_to(page, "Glossary")
    go_to(page, "Draw by draw")
    expect(page.locator(".lab-counter")).to_contain_text("Estimate: 3 of")
    go_to(page, "Systematic")
    expect(page.locator(".lab-counter")).to_contain_text("Step 1 of")


def test_a_list_whose_chosen_option_is_renamed_keeps_its_value(page):
    """The usual allocation is named for the procedure, and the browser reports a choice by its name."""
    visit(page, "/draw_by_draw?pop=mu284&proc=brewer&strata=REG")
    page.get_by_role("button", name="Options").click()
    page.get_by_role("tab", name="Strata and stages").click()
    shows(page.get_by_text("Share the sample out"))
    page.keyboard.press("Escape")
    pick(page, "Procedure", "Simple random sampling")
    expect(page).to_have_url(re.compile("proc=srs"))
    press(page, "Next")
    expect(page).to_have_url(re.compile("step=2"))
    after_a_run(page, lambda: press(page, "Probabilities"))
    assert "allocation" not in page.url
