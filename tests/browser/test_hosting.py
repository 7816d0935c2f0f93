"""Job 11, second half: the app behind nginx and HTTPS, under a path, just as the manual sets it up."""

import os
import shutil
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest
import segno
from playwright.sync_api import expect

import sampling_core as sc
from benchmarks import serving
from tests.browser import hosted
from tests.browser.tab import PROJECTOR
from tests.browser.test_website import PHONE, assert_it_is, download_the_steps
from tests.browser.visiting import charts, go_to, load, pick, press, settle, shows

NO_COOKIES = "This app gets no cookies from your browser"
WITHOUT_OUR_COOKIES = 'proxy_set_header Cookie "_streamlit_xsrf=$cookie__streamlit_xsrf";'


@pytest.fixture(scope="module")
def app(browser):
    if not hosted.NGINX:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Hosting tests need nginx.")
    port = serving.free_port()
    with hosted.app(port) as server:
        yield port, server.url


@pytest.fixture
def host(app, tmp_path):
    with hosted.nginx(tmp_path, *app) as origin:
        yield origin


@pytest.fixture
def visitor(browser):
    """Makes a page in a browser of its own. It may meet no error, and ask nothing of another host."""
    contexts, faults = [], []

    def new(viewport=PROJECTOR):
        contexts.append(context := browser.new_context(viewport=viewport, ignore_https_errors=True))
        context.set_default_timeout(45_000)
        page, ours = context.new_page(), (hosted.HOST, "127.0.0.1", None)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda one: urlsplit(one.url).hostname in ours or faults.append(one.url))
        return page

    yield new
    for context in contexts:
        context.close()
    assert not faults


def is_warned(page):
    page.wait_for_function("'labKept' in window")  # the whole page has arrived
    return page.get_by_text(NO_COOKIES).is_visible()


def test_a_teacher_steps_through_a_draw_and_puts_it_on_the_same_website(host, visitor, tmp_path):
    teacher, student = visitor(), visitor(PHONE)
    load(teacher, f"{host}/lab")
    shows(charts(teacher).first)
    go_to(teacher, "Draw by draw")
    press(teacher, "Next")
    teacher.wait_for_url(f"{host}/lab/draw_by_draw?*step=2*")
    design = sc.design("brewer", sc.example("book-9"), 3)
    load(student, teacher.url)
    expect(student.locator(".lab-sentence")).to_have_text(design.draw(1).steps[1].sentence)
    shows(charts(student).first)
    assert not any(map(is_warned, (teacher, student)))

    shutil.copy(download_the_steps(teacher, tmp_path), tmp_path / "www")
    student.goto(f"{host}/brewer-steps.html")
    shows(charts(student).first)
    assert_it_is(student, design, 1)


def test_the_home_page_draws_its_charts_when_it_is_not_the_first_page(host, visitor):
    load(page := visitor(), f"{host}/lab/glossary?view=notation")
    go_to(page, "Home")
    shows(charts(page).first)


def upload(page, host, count):
    sizes = np.random.default_rng(1).integers(1, 1000, count)
    file = "Name,Staff\n" + "".join(
        f"Firm {k} of the county,{size}\n" for k, size in enumerate(sizes)
    )
    load(page, f"{host}/lab/population?view=upload")
    page.locator("input[type=file]").set_input_files(
        {"name": "firms.csv", "mimeType": "text/csv", "buffer": file.encode()}
    )
    expect(page.get_by_role("combobox", name="Size", exact=True)).to_have_value("Staff")
    settle(page)
    press(page, f"Use these {count:,} units")
    expect(page.locator(".lab-in-use")).to_contain_text("firms.csv")
    settle(page)


def test_an_upload_outlives_a_reload_under_secure_cookies(host, visitor):
    upload(page := visitor(), host, 50_000)  # over nginx's own limit of 1 MB
    page.reload()
    shows(page.get_by_text("These 50,000 units are in use"))
    assert not is_warned(page)
    cookies = {one["name"]: one for one in page.context.cookies()}
    assert [name for name, one in cookies.items() if not one["secure"]] == []
    assert cookies["sampling-lab"]["path"] == "/lab"


def test_a_class_at_one_address_holds_a_round_though_one_student_mistypes(host, visitor):
    teacher, careless, student = visitor(), visitor(PHONE), visitor(PHONE)
    load(teacher, f"{host}/lab/classroom")
    press(teacher, "Open a room")
    code = teacher.locator(".lab-door b").inner_text()
    expect(teacher.locator(".lab-door span")).to_have_text(f"{host}/lab/join")
    expect(teacher.get_by_text("Phones cannot reach")).to_have_count(0)
    link = f"{host}/lab/join?room={code}"
    picture = segno.make(link, error="m").svg_data_uri(scale=8, border=3, light="#fff")
    expect(teacher.locator(".lab-door img")).to_have_attribute("src", picture)

    load(careless, f"{host}/lab/join")
    for attempt in range(11):
        careless.get_by_role("textbox", name="Room code").fill(f"WRONG{attempt}")
        press(careless, "Join")
        shows(careless.get_by_text(f"WRONG{attempt}" if attempt < 10 else "10 wrong codes"))
    load(student, link)
    expect(teacher.locator(".lab-count")).to_contain_text("1 student")

    pick(teacher, "Next round", "Ten pines, at random")
    press(teacher, "Start")
    press(student, "Draw my ten pines")
    expect(teacher.locator(".lab-count")).to_contain_text("1 of 1")
    for page in (student, teacher):
        page.reload()
    shows(student.get_by_text("You are no. 1."))
    expect(teacher.locator(".lab-door b")).to_have_text(code)
    settle(teacher)
    press(teacher, "Reveal")
    shows(student.get_by_text("The truth"))


def test_a_proxy_that_drops_our_cookies_is_reported_before_anything_is_lost(app, visitor, tmp_path):
    with hosted.nginx(tmp_path, *app, WITHOUT_OUR_COOKIES) as host:
        upload(page := visitor(), host, 20)
        assert is_warned(page)
        page.reload()
        shows(page.get_by_text("Your own population is not here"))


def test_under_streamlits_own_command_it_is_reported_at_the_first_reload(app, visitor, tmp_path):
    """There we cannot set a cookie before the page does."""
    inner, outer = serving.free_port(), serving.free_port()
    flags = f"--server.port={inner} --server.baseUrlPath=lab --server.headless=true"
    command = [sys.executable, "-m", "streamlit", "run", "app.py", *flags.split()]
    with (
        serving.running(command, serving.ROOT, inner) as server,
        hosted.nginx(tmp_path, outer, server.url, WITHOUT_OUR_COOKIES) as host,
    ):
        for origin, is_reported in ((server.url, False), (host, True)):
            load(page := visitor(), f"{origin}/lab/glossary")
            assert not is_warned(page)
            load(page, page.url)
            assert is_warned(page) == is_reported
