"""What people do, in a real browser."""

import csv
import io
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import sampling_core as sc
from benchmarks import serving
from sampling_core.practice.questions import questions
from tests.browser.visiting import charts, control, go_to, load, pick, press, settle, shows, visit


# The first two tests leave the tab empty, so each comes before one that loads the app anyway.
def test_a_deep_link_as_the_first_request_to_a_fresh_server(page):
    with serving.server() as fresh:
        load(page, f"{fresh.url}/whole_sample?pop=book-4&proc=jessen-3&step=3")
        expect(page.locator(".lab-tableau .lab-mark")).to_have_text("0.2")
        go_to(page, "Systematic")
        expect(charts(page)).to_have_count(1)
        page.goto("about:blank")


def test_nothing_overflows_at_phone_width(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("about:blank")  # the sidebar folds as the app loads
    for address in ("/systematic?step=3", "/compare", "/practice"):
        visit(page, address)
        assert page.get_by_test_id("stMain").evaluate(
            "(main) => main.scrollWidth <= main.clientWidth"
        )
        expect(page.locator("h1")).to_be_in_viewport()


def test_from_the_home_page_through_steps_heatmap_and_monte_carlo_on_mu284(page):
    page.goto("/")
    expect(charts(page)).to_have_count(2)
    expect(charts(page).last).to_be_in_viewport(ratio=1)
    go_to(page, "Draw by draw")
    pick(page, "Population", "MU284")
    expect(page.get_by_role("spinbutton", name="Sample size n")).to_have_value("40")
    sentence = page.locator(".lab-sentence")
    for title, key in (("Draw by draw", "brewer"), ("Rejective", "rao-sampford")):
        go_to(page, title)
        steps = sc.design(key, sc.example("mu284"), 40).draw(1).steps
        press(page, "First")
        expect(sentence).to_have_text(steps[0].sentence)
        for key_name, place in (("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)):
            page.keyboard.press(key_name)
            expect(sentence).to_have_text(steps[place].sentence)
        press(page, "Last")
        expect(sentence).to_have_text(steps[-1].sentence)
        shows(page.get_by_text("In the sample: 40"))
    press(page, "Probabilities")
    shows(page.locator(".lab-plot .hm image"))
    press(page, "Monte Carlo")
    press(page, "+10,000")
    expect(page.locator(".lab-count")).to_contain_text("10,100 samples")
    expect(charts(page)).to_have_count(3)


def test_play_runs_to_the_end_and_arrow_keys_step_after_a_tab_was_clicked(page):
    visit(page, "/draw_by_draw?pop=book-4&tab=about")
    press(page, "Steps")
    shows(page.get_by_text("Step 1 of 3"))
    expect(page.locator("[class*=st-key-tab-] :focus")).to_have_count(0)
    settle(page)
    page.keyboard.press("ArrowRight")
    shows(page.get_by_text("Step 2 of 3"))
    press(page, "Play")
    shows(page.get_by_text("Step 3 of 3"))
    shows(control(page, "Play"))
    expect(page).to_have_url(re.compile("tab=steps&step=3"))
    press(page, "New sample")
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("2")
    settle(page)
    press(page, "Next")
    shows(page.get_by_text("Step 2 of 3"))


def test_a_click_before_the_sidebar_has_loaded_changes_nothing_in_it(own_page):
    page, held = own_page, []
    page.route(re.compile(r"/(NumberInput|TextArea)\."), lambda route: held.append(route))
    load(page, "/draw_by_draw?pop=typed&sizes=1,2,3,4,5&n=2&seed=7&tab=about")
    press(page, "Steps")
    shows(page.get_by_text("Step 1 of 3"))
    settle(page)
    assert len(held) == 2
    for route in held:
        route.continue_()
    for label, value in (("Sample size n", "2"), ("Seed", "7"), ("Sizes", "1, 2, 3, 4, 5")):
        expect(page.get_by_label(label, exact=True)).to_have_value(value)


@pytest.mark.parametrize("present", [0, 1])
def test_controls_picture_and_sentence_fit_a_small_projector(page, present):
    visit(page, f"/rejective?pop=mu284&step=4&present={present}")
    for part in (
        control(page, "Next"),
        charts(page),
        page.locator(".lab-sentence"),
        page.locator(".lab-formula .katex-display"),
    ):
        expect(part).to_be_in_viewport(ratio=0.99)
    press(page, "Table")
    expect(page.locator(".lab-numbers:visible")).to_contain_text("This draw")


@pytest.mark.parametrize(
    ("address", "label", "changes"),
    [
        ("/lab_sequential_poisson?view=gap", "Take-all cut-off", ".lab-headline"),
        ("/lab_coordination?view=surveys", "Shift", ".lab-headline"),
        ("/lab_q_sampling", "Stretch", ".lab-table"),
        ("/lab_joint?view=groups", "Mean y", ".lab-headline"),
    ],
)
def test_a_laboratory_responds_to_its_slider(page, address, label, changes):
    visit(page, address)
    shows(charts(page).first)
    before = page.locator(changes).first.text_content()
    slider = page.get_by_role("slider", name=label)
    slider.focus()
    for _ in range(30 if "gap" in address else 3):  # the cut-off has to pass the largest unit
        page.keyboard.press("ArrowLeft")
    expect(page.locator(changes).first).not_to_have_text(before)


def test_upload_compare_and_download(page):
    rows = [
        f"Café {k:03};{k * 1.5:.1f};{k * 4 + k % 3}.{k:03},50 €;Région {k % 2}".replace(
            ".5;", ",5;"
        ).replace(".0;", ",0;")
        for k in range(1, 26)
    ]
    data = "\r\n".join(["Société;Staff;Turnover;Zone", *rows]).encode("cp1252")
    visit(page, "/population?view=upload")
    page.locator("input[type=file]").set_input_files(
        {"name": "firms.csv", "mimeType": "text/csv", "buffer": data}
    )
    press(page, "Use these 25 units")
    expect(page.locator(".lab-in-use")).to_contain_text("firms.csv")
    page.locator("input[type=file]").set_input_files(
        {"name": "empty.csv", "mimeType": "text/csv", "buffer": b"\n"}
    )
    shows(page.get_by_text("The file is empty"))
    go_to(page, "Compare designs")
    expect(charts(page).first).to_contain_text("Rao-Sampford")
    go_to(page, "Rejective")
    page.get_by_text("Download, or reproduce in Python").click()
    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").get_by_text("Sample", exact=True).click()
    sample = list(
        csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig")))
    )
    population = sc.read_population(data, size="Staff", y="Turnover", label="Société")
    units = sc.design("rao-sampford", population, 3).draw(1).units
    assert [(row["Société"], float(row["Staff"]), row["Zone"]) for row in sample] == [
        (f"Café {k + 1:03}", 1.5 * (k + 1), f"Région {(k + 1) % 2}") for k in units
    ]


def test_users_text_stays_text(page):
    labels = [
        "[a](http://127.0.0.1/x) www.a.test",
        '<a href="/x">b</a><img src=/x>',
        "**c** $x^2$ :red[d]",
        "![e](/x) f@g.test :smile: a -> b -- c <= d",
    ]
    query = urlencode(
        {"pop": "typed", "sizes": "0,2,3,40", "y": "1,2,3,4", "labels": "\n".join(labels), "n": 2}
    )
    for address in (
        f"/draw_by_draw?{query}&step=2",
        f"/draw_by_draw?{query}&step=9",
        f"/draw_by_draw?{query}&tab=probabilities",
    ):
        visit(page, address)
        shows(charts(page).first)
        expect(
            page.get_by_test_id("stMain").locator(
                "a[href*='/x'], a[href*='.test'], .lab-plot a, img"
            )
        ).to_have_count(0)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("[a](http")
    for label in labels:
        page.context.clear_cookies()  # or the last paste would come back
        visit(page, "/population?view=paste")
        page.get_by_label("Copy cells").fill(f"{label}\tName\n1\ta\n\tb\n3\tc")
        page.keyboard.press("Control+Enter")
        expect(page.get_by_test_id("stAlert")).to_contain_text("is blank")
        assert f"'{label}'" in page.get_by_test_id("stAlert").inner_text().replace("\u2060", "")


def test_a_question_shows_every_unit_without_scrolling_sideways(page):
    visit(page, "/practice?proc=sinha-extension")
    shows(page.get_by_text("Which one does it fall on?"))
    expect(page.get_by_label("Your answer")).to_be_in_viewport(ratio=1)
    hidden = page.locator(".lab-scroll").evaluate_all(
        "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
    )
    assert set(hidden) == {0}


def test_a_practice_question(page):
    design = sc.design("jessen-2", sc.example("book-4"), 2)
    question = questions(design, design.draw(4), 4)[0]
    visit(page, "/practice?proc=jessen-2&seed=4")
    page.get_by_label("Your answer").fill(question.written_answer.replace(".", ","))
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Right.")
    expect(charts(page)).to_contain_text("This row")


def test_a_click_on_the_map_opens_the_procedure(page):
    visit(page, "/catalogue")
    box = page.locator(".lab-plot .textpoint").filter(has_text=re.compile("^27$")).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page).to_have_url(re.compile("/poisson.*proc=poisson"))
