import json

import pytest

from sampling_ui.classroom.next_round import KINDS
from sampling_ui.classroom.rooms import ROOMS
from sampling_ui.classroom.state import Classroom, NextRound
from sampling_ui.lessons.course import LESSONS
from tests.ui.driving import click, link, open_page, sound, state, words

TRUTHS = {
    "random": "The truth",
    "size": "The truth",
    "procedure": "πkl (exact)",
    "interval": "69,605",
    "predict": "✓",
    "contest": "chose it",
}


def everything(app):
    drawn = [repr(json.loads(element.proto.json)) for element in app.get("bidi_component")]
    return " ".join([words(app), *(element.value for element in app.markdown), *drawn])


@pytest.fixture
def teacher():
    app = click(open_page("classroom"), "Open a room")
    yield app
    if desk := ROOMS.desk(state(app).room_keys):
        desk.close()


def room_of(teacher):
    return ROOMS.desk(state(teacher).room_keys).room


def test_the_page_opens_on_a_labelled_rehearsal_that_keeps_the_truth():
    app = open_page("classroom")
    assert "30 simulated students" in words(app)
    assert "--class" in words(app)
    assert "The truth" not in everything(app)
    assert "The truth" in everything(click(app, "Reveal"))


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "eye"])
def test_a_round_from_start_to_reveal(teacher, kind):
    room = room_of(teacher)
    student = open_page("classroom", room=room.code)
    assert "You are no. 1" in words(student)
    state(teacher)[NextRound.kind] = kind
    click(sound(teacher.run()), "Start")
    assert not {"Start", "Reveal", "Close the room"} & {
        button.label for button in sound(student.run()).button
    }
    while student.button:
        sound(student.button[0].click().run())
    assert "<b>1 of 1</b>" in words(sound(teacher.run()))
    assert TRUTHS[kind] not in everything(teacher) + everything(student)
    assert TRUTHS[kind] in everything(click(teacher, "Reveal"))
    assert "Watch the projector" in words(sound(student.run()))
    assert room.key not in repr(link(teacher)) + everything(student)
    click(teacher, "Close the room")
    assert "has closed" in words(sound(student.run()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "address",
    [
        *({"round": kind} for kind in KINDS),
        *({"round": "predict", "poll": number, "poll_part": 3} for number in LESSONS),
        *(
            {"round": "procedure", "by": key, "frame": "book-9"}
            for key in ("poisson", "multinomial", "cube", "jessen-2")
        ),
        {"round": "interval", "by": "poisson", "frame": "book-4", "draws": 1},
        {"round": "contest", "frame": "book-4", "draws": 4},
    ],
    ids=repr,
)
def test_any_round_can_be_rehearsed(address):
    app = click(click(open_page("classroom", **address), "Rehearse"), "Reveal")
    assert not app.warning
    assert len(state(app)[Classroom.rehearsal].room.rounds[3].results) == 30


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ({"round": "procedure", "frame": "mu284"}, "step through 284 units"),
        ({"round": "interval", "by": "midzuno"}, "Midzuno"),
        (
            {"round": "contest", "frame": "own", "pop": "typed", "sizes": "1,2,3,4"},
            "needs a population with a y",
        ),
    ],
)
@pytest.mark.slow
def test_a_round_that_cannot_be_held_says_why(address, cause):
    assert cause in words(click(open_page("classroom", **address), "Rehearse"))


def test_a_wrong_code_is_named_and_stays_in_its_field():
    app = open_page("classroom")
    app.text_input("room code").set_value("bbbb")
    assert "No room has the code 'BBBB'" in words(click(app, "Join"))
    assert app.text_input("room code").value == "bbbb"
