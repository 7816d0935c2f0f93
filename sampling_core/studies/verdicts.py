"""Brewer and Hanif's summary of the procedures: their Table 3.6 for n = 2, and Table 3.7 beyond."""

from typing import NamedTuple


class BookVerdict(NamedTuple):
    unbiased: str
    """Whether the Sen-Yates-Grundy variance estimator is."""
    stability: str
    selection: str
    joint: str
    """What it takes to find the πkl."""
    rotation: str


_SOUND = ("yes", "near the best")
_UNSURE = ("not always", "variable")
_WORKING = "with chances at each draw that come from a simple formula"
_ITERATION = ("by iteration", "the same iteration")
_SIMPLE = "a simple formula"
_LISTING = "listing the samples"
_ALONG = "by moving along the list"
_OLDEST = "by replacing the oldest draw"
_LARGER = "by drawing spare units at the start, which later replace the oldest"
_SHUFFLED = f"{_LARGER}, in random order"
_GIVEN = ("depends on the πkl chosen", "depends on the πkl chosen")

_FOR_ANY_N = {
    2: BookVerdict(*_UNSURE, "a shuffle, then systematic", _LISTING, _ALONG),
    3: BookVerdict(*_UNSURE, "a partial shuffle, then systematic", _LISTING, _ALONG),
    13: BookVerdict(*_SOUND, *_ITERATION, _OLDEST),
    14: BookVerdict(*_SOUND, *_ITERATION, _LARGER),
    **dict.fromkeys((35, 36), BookVerdict(*_UNSURE, "by decrements", "a simple calculation", "no")),
    42: BookVerdict(
        *_GIVEN, "going through the samples of N − 2 units", "nothing: they are given", _SHUFFLED
    ),
    49: BookVerdict(*_SOUND, *_ITERATION, _SHUFFLED),
    50: BookVerdict("probably", "probably variable", "a walk along the list", _LISTING, _SHUFFLED),
}
TABLE_3_6 = _FOR_ANY_N | {
    7: BookVerdict(*_SOUND, *_ITERATION, "no"),
    **dict.fromkeys((8, 11), BookVerdict(*_SOUND, _WORKING, _SIMPLE, _SHUFFLED)),
    9: BookVerdict(*_SOUND, "simple conditional probabilities", _SIMPLE, "no"),
    10: BookVerdict(
        "yes, without its randomisation device", "fair", "groups, then Procedure 9", _SIMPLE, "no"
    ),
    **dict.fromkeys((12, 18, 19), BookVerdict(*_SOUND, _WORKING, _SIMPLE, "no")),
    17: BookVerdict(*_SOUND, _WORKING, "a formula", "no"),
    20: BookVerdict("no", "poor", "a linear programme", "a linear programme", "no"),
    37: BookVerdict("yes", "variable", "trial and error", "trial and error", "no"),
    43: BookVerdict(*_GIVEN, "cumulating the πkl", "nothing: they are given", _SHUFFLED),
    # Our scan runs its row together with Procedure 14's, so its rotation cannot be read.
    49: BookVerdict(*_SOUND, *_ITERATION, "not legible in our copy"),
}
TABLE_3_7 = _FOR_ANY_N | {
    8: BookVerdict(*_SOUND, _WORKING, "a complicated recursion", _SHUFFLED),
    11: BookVerdict(*_SOUND, _WORKING, "a formula", _SHUFFLED),
    15: _FOR_ANY_N[14],
    43: BookVerdict(
        *_GIVEN, "going through the samples of 2 units", "nothing: they are given", _SHUFFLED
    ),
}
