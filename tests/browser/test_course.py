"""A student takes the course by its own buttons, and does its calculations from what the screen shows."""

import math
import re
from itertools import combinations

import numpy as np
from playwright.sync_api import expect

from sampling_ui.lessons.course import CASE, LESSONS, ORDER, TITLES, parts_of
from sampling_ui.visit.cookies import LESSONS as COOKIE
from tests.arithmetic import numbers_in
from tests.browser.visiting import (
    after_a_run,
    assert_pictured_and_accessible,
    charts,
    control,
    go_to,
    load,
    press,
    shows,
    visit,
)


def turn(page, label):
    after_a_run(page, lambda: press(page, label))


def row(page, name):
    cells = page.locator(".st-key-exercise tr", has_text=name).first.locator("td").all_inner_texts()
    return [numbers_in(cell) for cell in cells[1:]]


def flat(page, name):
    return np.ravel(row(page, name))


def prompt(page):
    return numbers_in(page.locator(".lab-prompt b").inner_text())


def answer(page, value):
    page.get_by_label("Your answer").fill(f"{value:.4g}" if value < 1e4 else f"{value:.0f}")
    turn(page, "Check")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Right.")
    if control(page, "Next question").count():
        turn(page, "Next question")


def open_exercise(page, number):
    turn(page, "All lessons")
    after_a_run(page, page.locator(".st-key-course-map").get_by_text(TITLES[number]).click)
    for _ in parts_of(number):
        turn(page, "Next part")
    turn(page, "New numbers")
    assert_pictured_and_accessible(page)


def test_every_screen_of_the_course_fits_a_projector(page):
    visit(page, "/")
    go_to(page, "Lessons")
    assert_pictured_and_accessible(page)
    after_a_run(page, page.get_by_text("Start with lesson").click)
    for number in LESSONS:
        assert_pictured_and_accessible(page)
        for part in parts_of(number):
            shows(charts(page).first)
            for last in page.locator(".lab-terms, .st-key-situation .lab-note").all():
                expect(last).to_be_in_viewport(ratio=0.99)
            option = page.get_by_test_id("stRadio").get_by_text(
                part.options[part.answer], exact=True
            )
            after_a_run(page, option.click)
            turn(page, "Explain")
            expect(page.get_by_test_id("stAlert")).to_contain_text("You were right.")
            expect(page.get_by_test_id("stAlert")).to_be_in_viewport(ratio=0.99)
            turn(page, "Next part")
        expect(page.get_by_label("Your answer")).to_be_in_viewport()
        turn(page, "Next lesson")
    expect(page).to_have_url(re.compile(f"lesson={CASE}"))
    assert_pictured_and_accessible(page)


def test_the_three_calculations_on_new_numbers(page):
    visit(page, "/lessons?lesson=1&seed=41")
    open_exercise(page, 14)
    pi, y = flat(page, "Chance πk"), flat(page, "Harvest")
    t = y / pi
    answer(page, t.sum())
    terms = [
        (pi[k] * pi[j] / both - 1) * (t[k] - t[j]) ** 2
        for (k, j), both in zip(
            combinations(range(3), 2), flat(page, "Chance of both"), strict=True
        )
    ]
    error, reach = (
        math.sqrt(sum(terms)),
        numbers_in(page.locator(".lab-outline li").nth(3).inner_text())[-1],
    )
    for value in (terms[0], error, t.sum() - reach * error, t.sum() + reach * error):
        answer(page, value)
    answer(page, math.sqrt(1.5 * (1 - pi) @ (t - (1 - pi) @ t / (1 - pi).sum()) ** 2))
    shows(page.get_by_text("This lesson is done"))

    open_exercise(page, 9)
    counts, seen = flat(page, "Farms in all"), row(page, "Harvests")
    answer(page, counts[int("Middle" in page.locator(".lab-prompt b").inner_text())] / 3)
    answer(page, counts @ [np.mean(own) for own in seen])
    answer(page, counts[2] * (counts[2] - 2) * np.var(seen[2], ddof=1) / 2)
    products = counts * flat(page, "Standard deviation")
    answer(page, prompt(page)[0] * products[2] / products.sum())

    open_exercise(page, 16)
    p, e = np.array(numbers_in(page.locator(".lab-prompt").first.inner_text())) / 100
    first = 1.96**2 * p * (1 - p) / e**2
    answer(page, math.ceil(first))
    answer(page, math.ceil(first / (1 + first / prompt(page)[0])))
    N, S, E = prompt(page)
    first = (1.96 * N * S / E) ** 2
    answer(page, math.ceil(first / (1 + first / N)))
    first *= prompt(page)[-1]
    answer(page, math.ceil(first / (1 + first / N)))

    load(page, "/lessons")
    expect(page.locator(".st-key-course-map button", has_text="✓")).to_have_count(3)


def test_a_record_from_when_there_were_thirteen_lessons_keeps_its_meaning(page):
    visit(page, "/")
    page.evaluate(f"document.cookie = '{COOKIE}=1.2.3.4.5.9.13; path=/'")
    load(page, "/lessons")
    done = page.locator(".st-key-course-map button", has_text="✓")
    expect(done).to_contain_text(
        [TITLES[number] for number in ORDER if number in (1, 2, 3, 4, 5, 9, 13)]
    )
    expect(done).to_have_count(7)
    shows(page.get_by_text("Go on with lesson 5. How far off are we?"))
