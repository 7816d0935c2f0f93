import sampling_core as sc
from sampling_ui.visit import sources
from sampling_ui.visit.files import OpenFile
from sampling_ui.visit.holdings import KEPT_SECONDS, Holding, Holdings


def holding(size):
    return Holding(file=OpenFile("a.csv", bytes(size), "a"))


def test_past_the_limit_the_longest_unused_goes_first():
    store, (a, b, c) = Holdings(most_bytes=250), (holding(100) for _ in range(3))
    for one in (a, b, a, c):
        assert store.keep(one)
    assert store.found([a.secret, b.secret, c.secret]) == [a, c]
    assert not store.keep(holding(251))
    assert store.found([a.secret, c.secret]) == [a, c]


def test_it_outlives_an_hour_but_not_its_time():
    now = [0]
    store, one = Holdings(clock=lambda: now[0]), holding(1)
    store.keep(one)
    now[0] = 3_700
    assert store.found([one.secret]) == [one]
    now[0] = KEPT_SECONDS + 1
    assert store.found([one.secret]) == []


def test_the_fingerprint_in_the_address_opens_nothing():
    store, one = Holdings(), Holding(source=sources.entered(sc.Population(range(1, 999))))
    store.keep(one)
    assert store.found([one.fingerprint]) == []
    assert one.bytes > 998 * 8
