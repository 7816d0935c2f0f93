import numpy as np
import pytest

import sampling_core as sc
from sampling_core.practice import class_draws
from sampling_ui.classroom import door, rooms
from sampling_ui.classroom.choosing import Poll
from sampling_ui.classroom.pines import AtRandom, ByEye, checked
from sampling_ui.classroom.projector import result_rows
from sampling_ui.lessons.course import parts_of


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def house(clock):
    return rooms.Rooms(clock)


def test_only_the_key_gets_the_desk(house):
    room = house.open("teacher").room
    seat, secret = house.join(f" {room.code.lower()} ", "visit")
    assert house.desk([room.code, secret, "", "é", room.key[:-1]]) is None
    assert house.desk([secret, room.key]).room is room
    assert house.seat(room.code, ["other", secret]) == seat
    assert house.seat(room.code, [room.key]) is None
    assert room.key not in repr(room) + door.html("http://host/classroom", room.code)


def test_a_student_counts_once_and_only_while_the_round_is_open(house):
    desk = house.open("teacher")
    early, late, later = (house.join(desk.room.code, k)[0] for k in range(3))
    first = desk.start(AtRandom())
    early.hand_in(first, "one")
    early.hand_in(first, "again")
    second = desk.start(AtRandom())
    late.hand_in(first, "too late")
    desk.reveal(second)
    later.hand_in(second, "having seen the truth")
    assert (first.results, second.results) == ({1: "one"}, {})


def test_a_reveal_ends_the_earlier_rounds_that_have_the_same_truth(house):
    desk = house.open("teacher")
    rounds = [desk.start(one) for one in (ByEye(), Poll(parts_of(1)[0], "1"), AtRandom(), ByEye())]
    desk.reveal(rounds[2])
    assert [one.revealed for one in rounds] == [True, False, True, False]


def test_a_room_expires_after_the_teachers_last_action(house, clock):
    desk = house.open("teacher")
    clock.now = 3.9 * 3600
    desk.start(AtRandom())
    clock.now = 7.8 * 3600
    assert house.desk([desk.room.key])
    clock.now = 8 * 3600
    with pytest.raises(sc.BadInput, match="has closed"):
        house.join(desk.room.code, "visit")
    assert desk.room.closed


def test_wrong_codes_shut_out_only_the_visit_that_typed_them(house, clock):
    code = house.open("campus").room.code
    for visit in range(30):
        for _ in range(10):
            with pytest.raises(sc.BadInput, match="No room has the code 'BAAAA'"):
                house.join("<b>AAAA", visit)
        with pytest.raises(sc.TooLarge, match="10 wrong codes"):
            house.join(code, visit)
    assert house.join(code, "a classmate")[0].number == 1
    clock.now = 61
    assert house.join(code, 0)[0].number == 2


def test_one_address_may_have_every_room_but_its_empty_ones_give_way(house, clock):
    early = house.open("elsewhere")
    desks = []
    for clock.now in range(1, 100):
        desks.append(house.open("campus"))
    house.join(desks[0].room.code, "a student")
    house.open("campus")
    house.open("a third place")
    assert [desk.room.closed for desk in (early, *desks[:4])] == [False, False, True, True, False]
    assert len(house._open_rooms()) == 100


def test_rooms_members_and_rounds_have_limits(house):
    desks = [house.open(k // 10) for k in range(100)]
    with pytest.raises(sc.TooLarge, match="100 rooms"):
        house.open("another")
    desks[1].close()
    assert len(house.open("another").room.code) == 5
    for student in range(300):
        house.join(desks[0].room.code, student)
    with pytest.raises(sc.TooLarge, match="full"):
        house.join(desks[0].room.code, "one more")
    for _ in range(40):
        desks[0].start(AtRandom())
    with pytest.raises(sc.TooLarge, match="40 rounds"):
        desks[0].start(AtRandom())


@pytest.mark.parametrize(
    "taps",
    [
        None,
        "0123456789",
        [0] * 10,
        list(range(9)),
        [*range(9), 584],
        [*range(9), -1],
        [*range(2, 11), True],
        [*range(9), 9.0],
    ],
)
def test_only_ten_different_pines_count(taps):
    assert checked(taps) is None
    assert checked(list(range(10))) == tuple(range(10))


def test_the_download_has_the_truth_only_once_it_is_revealed(house):
    desk = house.open("teacher")
    round_ = desk.start(ByEye())
    house.join(desk.room.code, 1)[0].hand_in(round_, tuple(range(10)))
    diameters = sc.example("longleaf").size
    assert [row[3:6] for row in result_rows(desk.room)][1:] == [
        [1, "pines", "1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10"],
        [1, "By eye", pytest.approx(np.mean(np.pi * diameters[:10] ** 2 / 4))],
    ]
    desk.reveal(round_)
    assert list(result_rows(desk.room))[-1][3:6:2] == [
        "truth",
        pytest.approx(np.mean(np.pi * diameters**2 / 4)),
    ]


def test_the_morals_of_the_pines_hold():
    plain, by_size = (
        class_draws.pine_design(key).draw_many(4_000, 1).table.tolist()
        for key in ("srs", "rao-sampford")
    )
    equal, unweighted = (
        np.array(list(map(class_draws.mean_area, one))) for one in (plain, by_size)
    )
    weighted, truth = (
        np.array(list(map(class_draws.weighted_mean_area, by_size))),
        class_draws.mean_area(),
    )
    for fair in (equal, weighted):
        assert abs(fair.mean() - truth) < 4 * fair.std() / 4_000**0.5
    assert unweighted.mean() > 1.5 * truth
    assert weighted.std() < equal.std() / 2


def test_shares_count_a_repeated_unit_once_and_an_empty_sample_too():
    shares = class_draws.shares_together([(0, 1), (1, 1, 2), (), (1,)], 3)
    assert (4 * shares).tolist() == [[1, 1, 0], [1, 3, 1], [0, 1, 1]]


def test_the_address_for_phones(monkeypatch):
    options = {"server.address": "127.0.0.1", "server.baseUrlPath": ""}
    monkeypatch.setattr(door.st, "get_option", options.get)
    assert (door.phones_can_reach(), door.page_address()) == (
        False,
        "http://127.0.0.1:8501/join",
    )
    options["server.address"] = "0.0.0.0"
    monkeypatch.setattr(door, "_own_address", lambda: "10.1.2.3")
    assert door.page_address() == "http://10.1.2.3:8501/join"
    monkeypatch.setattr(door, "_visited", lambda: "http://localhost:8501/sequential_/classroom")
    assert door.page_address() == "http://10.1.2.3:8501/join"
    options["server.baseUrlPath"] = "/stats/"
    monkeypatch.setattr(door, "_visited", lambda: "https://lab.example/stats/classroom?x=1")
    assert door.page_address() == "https://lab.example/stats/join"


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        ("10.0.0.5:8501", "http://10.0.0.5:8501/join"),
        (" http://10.0.0.5:8501/classroom?x=1 ", "http://10.0.0.5:8501/join"),
        ("https://lab.example/stats/join/", "https://lab.example/stats/join"),
        ("http://classroom", "http://classroom/join"),
        ("classroom:8501/", "http://classroom:8501/join"),
    ],
)
def test_an_address_that_the_teacher_types(typed, address):
    assert door.completed(typed) == address
