"""Each file marks as Practice does, keeps labels as text, and keeps the secret."""

import re

import pytest

import sampling_core as sc
from sampling_core.practice.homework import Homework, Model, section
from sampling_core.practice.topics import TOPICS
from sampling_ui.practice import worksheets
from sampling_ui.practice.canvas import qti_package
from sampling_ui.practice.moodle import moodle_xml
from tests.helpers import KEYS
from tests.ui.practice.course_sites import Page, from_canvas, from_moodle

SECRET = 918273645546372819
SITES = {"moodle": (moodle_xml, from_moodle), "canvas": (qti_package, from_canvas)}
LABELS = [
    "<img src=x onerror=alert(1)>",
    r"\(x^2\) $$a$$ $b$ \si{m}",
    "![x](/etc/hostname) http://a.example",
    "a_______b *c* `d` <!-- e -->",
    'Åre & "Ö" ]]> END_GROUP',
    "@@PLUGINFILE@@ \x0b{0}\n= 5",
]


@pytest.fixture(scope="module")
def everything():
    return Homework(SECRET, [section(key, 2, SECRET) for key in (*TOPICS, *KEYS)])


@pytest.fixture(scope="module")
def labelled():
    model = Model(sc.Population([10, 14, 17, 20, 22, 25], labels=LABELS), 2)
    return Homework(SECRET, [section(key, 3, SECRET, model) for key in ("brewer", "systematic")])


def beside_its_item(homework, site):
    write, read = SITES[site]
    for (_, own, place), items in zip(homework.numbered(), read(write(homework)), strict=True):
        yield from zip((one.questions[place] for one in own.variants), items, strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("site", SITES)
def test_a_site_marks_as_practice_does(everything, site):
    for question, item in beside_its_item(everything, site):
        assert question.prompt in Page(item.question).words
        assert question.solution in Page(item.solution).words
        assert (r"\(" if site == "moodle" else "equation_image") in item.solution
        if question.choices:
            assert [one for one in question.choices if item.mark(one)[0]] == [question.answer]
            continue
        (value,) = question.answer
        off = max(question.tolerance(value), 1e-4 if site == "canvas" else 0)
        assert item.mark(float(question.written_answer.replace(",", "")))[0]
        for side in (-1, 1):
            assert item.mark(value + side * 0.7 * off)[0]
            assert not item.mark(value + side * 1.3 * off)[0]


def test_moodle_names_the_mistake():
    question, item = next(beside_its_item(Homework(1, [section("weights", 1, 1)]), "moodle"))
    assert "using P for π" in item.mark(question.answer[0] / 3)[1]
    assert item.mark(77) == (False, question.hint)


@pytest.mark.parametrize("site", SITES)
def test_labels_stay_text_on_a_site(labelled, site):
    tidy = [" ".join(label.split()) for label in LABELS]
    for question, item in beside_its_item(labelled, site):
        page = Page(item.question)
        assert page.row("Unit")[:6] == tidy
        assert page.tags <= {"div", "p", "strong", "table", "tbody", "tr", "th", "td", "ul", "li"}
        # What Moodle's filters would act on.
        assert not re.search(r"\\[(\[]|\$\$|://|__|@@", item.question)
        if question.choices:
            assert item.mark(" ".join(question.answer.split()))[0]


def test_labels_stay_text_on_paper(labelled):
    for write in (worksheets.worksheets, worksheets.key):
        page = Page(write(labelled).decode())
        assert not page.tags & {"img", "a", "script"}
        assert LABELS[0] in page.words


@pytest.mark.slow
def test_the_sheets_are_numbered_and_lead_to_no_key(everything):
    sheets, key = (write(everything).decode() for write in (worksheets.worksheets, worksheets.key))
    assert re.findall(r"<h1>Homework (\w+), sheet (\d+)", sheets) == [
        (everything.name, "1"),
        (everything.name, "2"),
    ]
    assert everything.name in key
    assert not re.search(rf"(?i){SECRET}|{SECRET:x}|seed|answer is|http|sampling lab|<math", sheets)
    assert not re.search(r"\\[a-z]", Page(key).words)  # all the LaTeX was understood
    cells = Page(key).row("2")
    for (_, own, place), cell in zip(everything.numbered(), cells, strict=True):
        assert own.variants[1].questions[place].check(cell.partition(" ±")[0])
