import pytest

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.practice.questions import questions
from sampling_ui.practice.quiz import picture_of
from tests.arithmetic import numbers_in
from tests.core.practice.reading import is_among
from tests.helpers import KEYS, design_of
from tests.ui.driving import click, link, open_page, words

BREWER = design_of(find("brewer"))
ASKED = questions(BREWER, BREWER.draw(1), 1)


def answer(app, typed):
    app.text_input[0].set_value(typed)
    return words(click(app, "Check"))


def test_a_wrong_answer_gets_help_and_only_first_attempts_score():
    app = open_page("practice", proc="brewer", seed=1)
    assert "Score" not in answer(app, "no idea")
    said = answer(app, "0.573")
    assert "forgetting to rescale" in said
    assert ASKED[0].written_answer not in said
    said = answer(app, ASKED[0].written_answer)
    assert "Right." in said
    assert "Score: 0 of 1" in said
    click(app, "Next question")
    assert "could not be read" in answer(app, "0.5")  # it names no unit
    assert "Score: 1 of 2" in answer(app, ASKED[1].written_answer)
    said = words(click(click(app, "Next question"), "Show the solution"))
    assert "Score: 1 of 3" in said
    assert ASKED[2].written_answer in said
    assert not app.text_input


def test_a_student_has_no_key_to_download():
    assert not open_page("practice").get("download_button")


def test_every_visit_gets_another_set_and_its_link_the_same():
    one, other = (
        open_page("practice", view="homework", topics="hits", variants=2) for _ in range(2)
    )
    assert link(one)["set"] != link(other)["set"]
    again, first, second = (
        words(app).partition("</i>")[2] for app in (open_page("practice", **link(one)), one, other)
    )
    assert again == first != second
    assert "The answer is" not in words(one)
    assert link(one)["set"] != link(click(one, "New numbers"))["set"]


@pytest.mark.parametrize(
    "address", [{"topics": "nothing"}, {"variants": 301}, {"set": "x"}, {"set": -1}]
)
def test_a_damaged_link_to_homework_gets_a_notice(address):
    app = open_page("practice", view="homework", **{"topics": "hits", "variants": 2} | address)
    assert "could not be read" in words(app)
    assert len(app.get("download_button")) == 4


def test_homework_that_cannot_be_set_offers_no_file_and_keeps_its_way_out():
    app = open_page("practice", view="homework", topics="midzuno", own=1)
    assert "Midzuno" in words(app)
    assert not app.get("download_button")
    assert len(app.main.toggle[0].set_value(False).run().get("download_button")) == 4


def numbers_of(figure):
    """Those that it prints or shows under the pointer."""
    found = [number for note in figure.layout["annotations"] for number in numbers_in(note["text"])]
    for trace in figure.data:
        values = trace["x" if trace.get("orientation") == "h" else "y"]
        found += [float(f"{value:.4g}") for value in values] if trace["name"] else []
    return found


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_no_picture_holds_an_answer(procedure):
    design = design_of(procedure)
    for seed in range(12):
        sample = design.draw(seed)
        asked = questions(design, sample, seed)
        for question in asked:
            figure = picture_of(design, sample, seed, question, False)
            shown = numbers_of(figure)
            names = {trace["name"] for trace in figure.data}
            assert not names & {
                "Drawn",
                "Selected",
                "Taken",
                "This row",
                "The draw before",
                "Number below: taken",
            }
            for one in asked:
                if isinstance(one.answer, str):
                    assert one is not question or not question.units
                else:
                    assert len(one.answer) > 1 or not is_among(one.answer[0], shown), (
                        seed,
                        question.kind,
                    )
            assert picture_of(design, sample, seed, question, True).data
