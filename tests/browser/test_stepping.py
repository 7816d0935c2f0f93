"""The browser turns to a neighbouring step by itself, and never parts company with the server."""

import re

from playwright.sync_api import expect

import sampling_core as sc
from tests.browser.visiting import (
    assert_pictured_and_accessible,
    charts,
    go_to,
    press,
    settle,
    shows,
    visit,
)

DESIGN = sc.design("brewer", sc.example("book-9"), 3)
STEPS = DESIGN.draw(1).steps


def expect_step(page, steps, place):
    step = steps[place]
    expect(page.locator(".lab-sentence")).to_have_text(step.sentence)
    expect(page.locator(".lab-counter")).to_have_text(f"Step {place + 1} of {len(steps)}")
    expect(page.locator(".lab-formula annotation")).to_have_text(step.formula)
    expect(page.locator(".lab-outline [aria-current]")).to_have_text(
        DESIGN.procedure.outline[step.line - 1]
    )
    number = re.search(r"random number [\d.]+", step.sentence)[0]
    expect(charts(page)).to_contain_text(number)


def test_next_and_back_show_the_whole_step_before_the_server_answers(page, line):
    visit(page, "/draw_by_draw?step=2")
    expect_step(page, STEPS, 1)
    for act, place in (
        (lambda: press(page, "Next"), 2),
        (lambda: page.keyboard.press("ArrowLeft"), 1),
        (lambda: press(page, "Back"), 0),
    ):
        line.hold()
        act()
        expect_step(page, STEPS, place)
        line.release()
        expect(page).to_have_url(re.compile(f"step={place + 1}"))
        settle(page)
        expect_step(page, STEPS, place)
    press(page, "Table")
    press(page, "Next")
    expect(page.locator(".lab-numbers:visible")).to_contain_text("The draw before")


def test_a_typed_number_is_never_followed_by_the_old_samples_next_step(page, line):
    visit(page, "/draw_by_draw")
    expect_step(page, STEPS, 0)
    line.hold()
    page.get_by_label("Type your own random number").fill("0.01")
    press(page, "Next")
    assert page.locator(".lab-sentence").inner_text() == STEPS[0].sentence
    line.release()
    changed = DESIGN.draw(1, overrides={0: 0.01}).steps
    assert changed[1].formula != STEPS[1].formula
    expect_step(page, changed, 1)


def test_a_step_that_the_server_never_hears_of_is_taken_back(page, line):
    visit(page, "/draw_by_draw")
    expect_step(page, STEPS, 0)
    line.hold()
    press(page, "Next")
    expect(page.locator(".lab-counter")).to_contain_text("Step 2")
    expect_step(page, STEPS, 0)


def test_clicks_that_outrun_the_answers_leave_the_sample_as_it_is(page, line):
    visit(page, "/draw_by_draw")
    expect_step(page, STEPS, 0)
    shows(page.get_by_label("Type your own random number"))
    shows(page.get_by_label("Seed"))
    line.hold()
    for label in ("New sample", "Next", "Next"):
        press(page, label)
    # Each request repeats the seed and the random number from before the first.
    for step in (1, 2, 3):
        line.pass_one()
        expect(page).to_have_url(re.compile(f"seed=2&proc=brewer&tab=steps&step={step}$"))
        settle(page)
    expect_step(page, DESIGN.draw(2).steps, 2)


def test_the_browsers_back_button_leaves_the_page_however_many_steps_were_shown(page):
    visit(page, "/glossary")
    go_to(page, "Draw by draw")
    for step in (2, 3):
        press(page, "Next")
        expect(page).to_have_url(re.compile(f"step={step}"))
    page.go_back()
    expect(page).to_have_title(re.compile("^Glossary"))
    page.go_forward()
    expect_step(page, STEPS, 2)


def test_the_cube_turns_when_it_is_dragged_and_by_the_keys(page):
    visit(page, "/newer?proc=cube&pop=typed&sizes=5,7,8&n=2&step=2")
    cube = page.locator(".lab-solid:visible")
    edges = cube.locator(".scatterlayer .js-line").first
    before, box = edges.get_attribute("d"), cube.bounding_box()
    page.mouse.move(box["x"] + 400, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 480, box["y"] + 220, steps=4)
    page.mouse.up()
    expect(edges).not_to_have_attribute("d", before)
    angle = page.evaluate("labView.round")
    cube.press("ArrowRight")
    assert page.evaluate("labView.round") > angle
    expect(page.locator(".lab-counter")).to_have_text("Step 2 of 4")


def test_the_estimate_follows_the_draw_in_the_same_deck(page, line):
    found = DESIGN.estimate(DESIGN.draw(1))
    visit(page, "/draw_by_draw")
    press(page, "Last")
    shows(page.get_by_text("At the last step"))
    for place, step in enumerate(found.steps, 1):
        settle(page)
        line.hold()
        press(page, "Next")
        expect(page.locator(".lab-sentence")).to_have_text(step.sentence)
        expect(page.locator(".lab-formula annotation")).to_have_text(step.formula)
        expect(page.locator(".lab-formula")).to_be_in_viewport(ratio=0.99)
        line.release()
        expect(page).to_have_url(re.compile(f"step={len(STEPS)}&estimate_step={place}$"))
    expect(charts(page)).to_contain_text(f"Truth: {DESIGN.population.y.sum():g}")
    assert_pictured_and_accessible(page)
    press(page, "First")
    expect_step(page, STEPS, 0)


def test_every_drawn_district_stays_on_screen_with_its_schools(page):
    schools = "pop=california-schools&n=30&clusters=district&cluster_size=count"
    visit(page, f"/draw_by_draw?{schools}&step=60")
    expect(page.locator(".lab-group")).to_have_count(30)
    current = page.locator(".lab-group[aria-current]")
    name = page.locator(".lab-sentence").inner_text().partition(".")[0]
    expect(current.locator("b")).to_have_text(name)
    drawn, count = map(int, re.findall(r"\d+", current.locator("span").inner_text()))
    expect(current.locator("i")).to_have_count(count)
    expect(current.locator("i.lab-in")).to_have_count(drawn)
    for part in (".lab-group:last-child", ".lab-formula"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    assert_pictured_and_accessible(page)
