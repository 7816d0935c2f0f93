"""Job 11, first half: pages that need no server, opened from files with the network off."""

import re
import subprocess
import sys
from contextlib import contextmanager
from itertools import pairwise
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import sampling_core as sc
from sampling_ui.lessons.course import ORDER, parts_of
from sampling_ui.notebook import show_steps
from tests.browser.tab import PROJECTOR
from tests.browser.visiting import AXE, charts, go_to, pick, press, shows, visit
from tests.ui.website.tapes import tape_in

PHONE = {"width": 390, "height": 844}
HOSTILE = [
    "<img src=x onerror=alert(1)>",
    "</script><script>alert(2)</script>",
    '<a href="https://a.test">b</a>',
    "$x^2$ & \\(y\\)",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Made by the README's command, from another directory."""
    where = tmp_path_factory.mktemp("course")
    done = subprocess.run(
        [sys.executable, "-m", "sampling_ui", "export", "my site"],
        cwd=where,
        capture_output=True,
        text=True,
        check=True,
    )
    assert not done.stderr
    assert str(where / "my site" / "index.html") in done.stdout
    return where / "my site"


@contextmanager
def offline(browser, viewport=PROJECTOR, **options):
    """Any script error, dialog or request for more than a file fails the test."""
    context, faults = browser.new_context(viewport=viewport, offline=True, **options), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on(
        "request", lambda request: urlsplit(request.url).hostname and faults.append(request.url)
    )
    yield page
    context.close()
    assert not faults


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def assert_pictured(page, picture=None):
    shows((picture or charts(page)).first)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE)
    found = page.evaluate("async () => (await axe.run({ preload: false })).violations")
    grave = [one for one in found if one["impact"] in ("serious", "critical")]
    assert [(one["id"], one["nodes"][0]["html"][:200]) for one in grave] == []


def sentences(page):
    """Of all the steps, from the first."""
    click(page, "First")
    return page.evaluate("""() => {
      const seen = new Map(), text = (name) => document.querySelector(name).textContent;
      while (!seen.has(text(".lab-counter"))) {
        seen.set(text(".lab-counter"), text(".lab-sentence"));
        document.querySelector(".lab-next").click();
      }
      return [...seen.values()];
    }""")


def assert_it_is(page, design, seed):
    """The page holds this seed's sample and estimate, whose total is checked by hand."""
    sample = design.draw(seed)
    estimate = design.estimate(sample, rng=seed)
    assert sentences(page) == [step.sentence for step in (*sample.steps, *estimate.steps)]
    total, truth = page.locator(".lab-headline b").all_inner_texts()[:2]
    y = design.population.y
    by_hand = (y / design.target)[sample.units].sum()
    assert float(total.replace(",", "")) == pytest.approx(by_hand, rel=1e-5)
    assert float(truth.replace(",", "")) == pytest.approx(y.sum(), rel=1e-5)


def download_the_steps(page, folder):
    page.get_by_text("Download, or reproduce in Python").click()
    with page.expect_download() as taken:
        page.get_by_role("button", name="These steps, as a web page").click()
    taken.value.save_as(file := folder / taken.value.suggested_filename)
    return file


def test_a_teacher_downloads_a_draw_that_works_with_no_network(page, browser, tmp_path):
    visit(page, "/")
    go_to(page, "Draw by draw")
    pick(page, "Population", "MU284")
    expect(page.locator(".lab-counter")).to_have_text("Step 1 of 39")
    press(page, "New sample")
    page.wait_for_url(re.compile("seed=2"))
    file = download_the_steps(page, tmp_path)
    assert file.name == "brewer-steps.html"
    with offline(browser) as student:
        student.goto(file.as_uri())
        assert_pictured(student)
        student.keyboard.press("ArrowRight")
        expect(student.locator(".lab-counter")).to_have_text("Step 2 of 39")
        expect(student.locator(".lab-formula mfrac").first).to_be_in_viewport()
        assert_it_is(student, sc.design("brewer", sc.example("mu284"), 40), 2)
        expect(student.get_by_text("the total of “RMT85”")).to_be_visible()
        expect(student.get_by_text("Särndal, Swensson and Wretman")).to_be_visible()


def boxes(locator):
    return [one.bounding_box() for one in locator.all()]


@pytest.mark.parametrize("viewport", [PROJECTOR, PHONE])
def test_named_units_are_labelled_as_far_as_there_is_room(browser, tmp_path, viewport):
    names = [
        "Ashby",
        "Birch Hill",
        "Côte d'Or",
        "Dunmore",
        "Elm & Oak",
        "Foxglove",
        "Greenacre",
        "Highfield",
        "Ivy Lane",
        "Juniper",
    ]
    sizes = np.array([12, 30, 45, 8, 60, 25, 18, 52, 35, 15])
    sample = sc.design("brewer", sc.Population(sizes, sizes**1.2, names), 3).draw(1)
    show_steps(sample).save(file := tmp_path / "steps.html")
    with offline(browser, viewport) as page:
        page.goto(file.as_uri())
        ticks = page.locator(".xtick text").filter(visible=True)
        for unit in sample.units:
            expect(ticks.filter(has_text=names[unit])).to_have_count(1)
            if viewport == PROJECTOR:
                expect(ticks).to_have_text(names)
            assert all(a["x"] + a["width"] < b["x"] for a, b in pairwise(boxes(ticks)))
            click(page, "Next")
        while "That adds" not in page.locator(".lab-sentence").inner_text():
            click(page, "Next")
        expect(pairs := page.locator(".y2tick text").filter(visible=True)).to_have_count(3)
        shows(grid := page.locator(".hm").filter(visible=True))
        (cells,) = boxes(grid)
        assert all(one["x"] > cells["x"] + cells["width"] for one in boxes(pairs))


def test_labels_stay_text_in_a_notebooks_frame(browser, tmp_path):
    units = sc.Population([1, 2, 3, 4], [3, 5, 10, 12], HOSTILE)
    design = sc.design("jessen-2", units, 2)
    shown = [design, design.draw(1), design.joint_inclusion(), show_steps(design.draw(1))]
    file = tmp_path / "notebook.html"
    file.write_text("<meta charset=utf-8>" + "".join(one._repr_html_() for one in shown), "utf-8")
    with offline(browser) as page:
        page.goto(file.as_uri())
        frame = page.frames[1]
        shows(charts(frame).first)
        assert_it_is(frame, design, 1)
        for _ in design.estimate(design.draw(1)).steps + design.draw(1).steps:
            click(frame, "Back")
            assert frame.locator("main :is(img, a, script)").count() == 0
        assert page.locator("img, a, script").count() == 0
        assert set(HOSTILE) <= set(page.locator("th").all_inner_texts())


@pytest.mark.parametrize(("viewport", "scheme"), [(PROJECTOR, "light"), (PHONE, "dark")])
def test_a_student_walks_from_the_map_through_a_procedure(browser, site, viewport, scheme):
    design = sc.design("brewer", sc.example("book-9"), 3)
    with offline(browser, viewport, color_scheme=scheme) as page:
        page.goto((site / "index.html").as_uri())
        assert_pictured(page, dots := page.locator(".lab-map a"))
        assert dots.count() == len(sc.procedures())
        dots.filter(has_text="8. Brewer").click()
        assert_pictured(page)
        assert_it_is(page, design, 1)
        click(page, "New sample")
        assert_it_is(page, design, 2)

        click(page, "Probabilities")
        assert_pictured(page, page.locator(".hm"))
        page.get_by_role("button", name="Table").last.click()
        rows = page.locator(".lab-numbers tr").all_inner_texts()[1:]
        shown = np.array([[float(cell or 0) for cell in row.split("\t")[1:]] for row in rows])
        assert shown.sum(axis=1) == pytest.approx((design.n - 1) * design.target, rel=1e-4)

        click(page, "Monte Carlo")
        assert_pictured(page)
        click(page, "Run")
        expect(page.locator(".lab-count")).to_contain_text("10,000 samples, replayed")
        bias = sc.simulate(design, 10_000, 1).summary().iloc[0]["bias"]
        cell = page.locator(".lab-table td").filter(has_text="±").first.inner_text()
        assert float(cell.split()[0].replace("−", "-")) == pytest.approx(bias, abs=0.005)

        click(page, "About")
        page.reload()
        expect(page.get_by_text(design.procedure.summary)).to_be_visible()
        assert_pictured(page, page.locator(".lab-table"))


@pytest.mark.parametrize(("viewport", "scheme"), [(PROJECTOR, "dark"), (PHONE, "light")])
def test_a_student_takes_the_first_lesson(browser, site, viewport, scheme):
    first, _, third = parts_of(ORDER[0])
    with offline(browser, viewport, color_scheme=scheme) as page:
        page.goto((site / "index.html").as_uri())
        page.get_by_role("link", name="start with the lessons").click()
        assert_pictured(page, page.locator(".lab-map a"))
        page.get_by_role("link", name="Start with lesson 1").click()
        assert_pictured(page)
        expect(page.locator(".lab-alert")).to_have_count(0)
        click(page, first.options[first.answer - 1])
        expect(page.get_by_text("Try it.")).to_be_in_viewport()
        click(page, "Add samples")
        expect(page.locator(".lab-count")).to_contain_text("300 samples")
        click(page, "Explain")
        expect(page.locator(".lab-count")).to_contain_text("10,000 samples")
        expect(page.locator(".lab-alert")).to_contain_text("You predicted")
        expect(page.locator(".lab-alert")).to_be_in_viewport()
        assert_pictured(page)

        page.get_by_role("link", name="Go on").click()
        expect(page.get_by_text("Part 2 of 4")).to_be_in_viewport()
        click(page, "Next part")
        click(page, third.options[third.answer])
        effect = page.locator(".lab-headline b")
        assert float(effect.inner_text()) < 1
        page.get_by_role("slider").press("End")
        assert float(effect.inner_text()) > 1
        click(page, "Explain")
        expect(page.locator(".lab-alert")).to_contain_text("You were right")

        click(page, "Next part")
        click(page, "Show the working")
        expect(page.locator(".lab-alert")).to_contain_text("The answer is")
        assert_pictured(page)
        page.get_by_role("link", name="Next lesson").click()
        expect(page.locator("h1")).to_contain_text("2. Getting the chances right")


def test_the_site_is_small_and_its_links_lead_to_its_own_files(site):
    names = {file.name for file in site.iterdir()}
    assert sum(file.stat().st_size for file in site.iterdir()) < 25e6
    assert {f"{one.key}.html" for one in sc.procedures()} <= names
    for file in site.glob("*.html"):
        page = file.read_text(encoding="utf-8")
        blocks = "".join(block.get("html", "") for block in tape_in(page)["blocks"])
        targets = re.findall(r'(?:href|src)="(?!data:|#part=)([^"]*)', page + blocks)
        assert set(targets) <= names
