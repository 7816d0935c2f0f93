import json
import re

import numpy as np
import pytest

import sampling_core as sc
from sampling_ui.classroom.next_round import KINDS
from sampling_ui.classroom.projector import result_rows
from sampling_ui.classroom.rooms import ROOMS
from sampling_ui.classroom.state import Classroom, NextRound
from sampling_ui.lessons.course import LESSONS
from tests.arithmetic import numbers_in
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
    while student.button:  # a wrong choice is taken off the screen
        sound(student.button[0].click().run())
    assert "<b>1 of 1</b>" in words(sound(teacher.run()))
    assert TRUTHS[kind] not in everything(teacher) + everything(student)
    assert TRUTHS[kind] in everything(click(teacher, "Reveal"))
    assert "Watch the projector" in words(sound(student.run()))
    header, *rows = result_rows(room)
    assert header[-3:] == ["question", "procedure", "population"]
    assert all(len(row) == len(header) and all(row[-3:]) for row in rows)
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


@pytest.mark.parametrize(
    ("page", "address"),
    [("join", {}), ("join", {"room": "BBBBB"}), ("classroom", {"room": "BBBBB"})],
)
def test_a_student_who_is_not_in_a_room_sees_only_the_field(page, address):
    app = open_page(page, **address)
    for _ in range(2):  # and after a reload
        assert [one.label for one in (*app.text_input, *app.button)] == ["Room code", "Join"]
        assert not any(map(app.get, ("bidi_component", "selectbox", "page_link")))
        app = open_page(page, **link(app))


def start(teacher, kind):
    state(teacher)[NextRound.kind] = kind
    click(sound(teacher.run()), "Start")
    return room_of(teacher).rounds[-1]


def test_a_rehearsal_keeps_the_truth_while_a_class_is_answering(teacher):
    start(teacher, "eye")
    wanderer = click(open_page("classroom"), "Reveal")
    assert "is answering this question now" in words(wanderer)
    assert "The class's mean" not in everything(wanderer)
    assert "truth" not in {row[3] for row in result_rows(state(wanderer)[Classroom.rehearsal].room)}
    click(teacher, "Reveal")
    assert "The truth" in everything(click(wanderer, "Reveal"))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["predict", "contest"])
def test_the_projector_is_the_same_whichever_way_the_votes_go(teacher, kind):
    round_, seen = start(teacher, kind), []
    for option in round_.activity.options[:2]:
        round_.results[1] = option
        seen.append(
            repr(round_.activity.board(round_, [])[1:])
            + repr(round_.activity.board(round_, []).figures[0].data)
        )
        assert len(round_.activity.board(round_, []).figures) == 1
    assert seen[0] == seen[1]
    assert all(option in words(sound(teacher.run())) for option in round_.activity.options)


@pytest.mark.slow
def test_a_second_round_adds_to_the_first_only_on_the_same_design(teacher):
    start(teacher, "procedure").results |= {1: (0, 3), 2: (2, 3)}
    start(teacher, "procedure").results |= {1: (1, 2), 2: (2, 3)}
    said = everything(click(teacher, "Reveal"))
    # The shares are 1/2, 0, 1/2, 1 and then 1/4, 1/4, 3/4, 3/4. The πk are 0.2, 0.4, 0.6 and 0.8.
    assert re.search("In 4 samples, .* averages 0.100", said)
    assert "with 2 samples, it was 0.250" in said
    state(teacher)[NextRound.procedure.of("procedure")] = "systematic"
    start(teacher, "procedure").results[1] = (0, 2)
    assert "In 1 sample," in everything(click(teacher, "Reveal"))


def test_the_phone_shows_the_weights_that_make_its_estimate(teacher):
    start(teacher, "size")
    said = words(click(open_page("join", room=room_of(teacher).code), "Draw my ten pines"))
    width, area, chance, weight = np.reshape(
        numbers_in(" ".join(re.findall("<td>(.*?)</td>", said))), (10, 4)
    ).T
    assert chance == pytest.approx(10 * width / sc.example("longleaf").size.sum(), rel=5e-3)
    shown = numbers_in(re.search("weighted</span><b>(.*?)</b>", said)[1])[0]
    assert area @ weight / 584 == pytest.approx(shown, rel=5e-3)
