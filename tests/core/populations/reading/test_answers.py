"""Not asked, not answered and "Don't know" are different things, however the answers are written."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import sampling_core as sc
from sampling_core.errors import Ambiguous
from sampling_core.populations.reading.collected import Collected

INPUTS = Path(__file__).parent / "inputs"
NAN = np.nan


def collected(file, no_answer=None, **reading):
    file = INPUTS / file if isinstance(file, str) else file
    return Collected.read(file, [], reading, whole=True, no_answer=no_answer)


def column(cells, no_answer=None, **reading):
    return collected({"q": cells, "w": [1] * len(cells)}, no_answer, **reading)


def stata(table, **labels):
    pd.DataFrame(table).to_stata(stream := io.BytesIO(), write_index=False, value_labels=labels)
    return stream.getvalue()


def test_a_labelled_column_is_numbers_and_a_code_or_its_label_names_a_value():
    table = collected("labelled.dta")
    assert table.answers("vacc").mean() == pytest.approx(0.7)
    assert table.answers("satisf").mean() == pytest.approx(3.3)
    for wanted in (1, 1.0, "1", "coast", " Coast", [1, "coast"]):
        assert table.matching({"region": wanted}).tolist() == [True] * 5 + [False] * 5
    assert table.indicator({"vacc": True}).sum() == 7
    assert table.groups("satisf")[0] == ["very low", "low", "middling", "high", "very high"]
    assert table.notes == []


def test_codes_labelled_as_no_answer_raise_a_question_whose_answers_work():
    with pytest.raises(Ambiguous, match=r"98 \(don't know\) and 99 \(missing\)") as caught:
        collected("labelled.dta").answers("children")
    assert caught.value.argument == "no_answer"
    assert caught.value.choices == {(98, 99): "no answer", (): "real answers"}
    for no_answer, mean in (((98, 99), 2), (["Don’t  KNOW", "99", "absent"], 2), ((), 21.3)):
        table = collected("labelled.dta", no_answer)
        assert np.nanmean(table.answers("children")) == pytest.approx(mean)
        assert table.notes == []
    assert collected("labelled.dta").answers("children", np.arange(8))[:8].mean() == 2
    assert collected("labelled.dta", [98, 99]).numbers("children").sum() == 213


def test_an_indicator_asks_about_labelled_codes_unless_they_are_wanted():
    with pytest.raises(Ambiguous, match=r"8 \(don't know\) and 9 \(missing\)"):
        collected("labelled.dta").indicator({"fever": "yes"})
    table = collected("labelled.dta", [8, 9])
    assert_array_equal(table.indicator({"fever": "yes"}), [1, 0, 1, 0, 0, 0, 1, 0, NAN, NAN])
    assert_array_equal(table.indicator({"fever": "don't know"}), [0] * 8 + [1, NAN])
    assert table.declined("fever").tolist() == table.unknown("fever").tolist()
    assert np.flatnonzero(table.unknown("fever", 8)).tolist() == [9]
    assert table.suspects("fever") == ["don't know", "missing"]


def test_labels_that_are_amounts_win_over_their_codes():
    labels = {"a": {1: "Yes", 2: "No", 3: "Maybe"}, "b": {1: "10", 2: "250", 3: "7.5"}}
    table = collected(stata({"a": [1, 2, 3], "b": [1, 2, 3]}, **labels), "maybe")
    assert_array_equal(table.answers("a"), [1, 0, NAN])
    assert_array_equal(table.answers("b"), [10, 250, 7.5])


def test_two_codes_with_one_label_are_two_groups():
    table = collected("same_label.dta")
    names, places = table.groups("psu", loosely=True)
    assert names == ["Newtown (1)", "Ford", "Newtown (3)", "Hill"]
    assert places.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]
    for place, name in enumerate(names):
        assert_array_equal(table.matching({"psu": name}), places == place)
    assert table.matching({"psu": "Newtown"}).sum() == 6
    assert "1 (Newtown) and 3 (Newtown)" in table.notes[0]


@pytest.mark.parametrize("yes", ["Yes", " yES ", "Yes.", "Ｙｅｓ", True, 1, np.True_])
def test_case_and_spacing_never_count(yes):
    assert collected("answers_text.csv").indicator({"owns": yes}).mean() == 0.5


def test_none_is_an_answer_among_words_only():
    table = collected("answers_text.csv")
    assert table.indicator({"school": "Primary"}).mean() == 0.3
    assert not table.unknown("school").any()
    assert table.choices("school") == ["None", "Primary", "Secondary"]
    numbers = column(["2", "None", "NA"])
    assert_array_equal(numbers.answers("q"), [2, NAN, NAN])
    assert "If it means zero" in numbers.notes[0]
    assert_array_equal(column(["a", "NA", "b"]).indicator({"q": "a"}), [1, NAN, 0])
    assert_array_equal(column(["ZA", "NA", "DK"]).indicator({"q": "ZA"}), [1, 0, 0])


def test_cells_that_list_several_choices():
    table = collected("answers_text.csv")
    assert table.indicator({"water": "tap"}).mean() == 0.2
    assert re.search(r"3 more cells list .* \(several_choices=True\)\.$", table.notes[0])
    assert (table.lists_several("water"), table.choices("water")) == (
        True,
        ["river", "tap", "well"],
    )
    for option, share in ((True, 0.5), (False, 0.2)):
        table = collected("answers_text.csv", several_choices=option)
        assert (table.indicator({"water": "tap"}).mean(), table.notes) == (share, [])


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        (["Tap water", "Well, Tap water", "Well", "Tap"], "tap water"),
        (["tap", "well;tap", "river;lake", "taproom"], "tap"),
        (["tap", "well | tap", "well", "Don't know"], "tap"),
        (["tap", "well tap", "well", "a pump by the old mill"], "tap"),
        (["1", "2 1", "2", "12"], 1),
        (["1", "1,2", "2", "12"], 1),
    ],
)
def test_every_separator_of_choices(cells, wanted):
    table = column(cells)
    assert table.indicator({"q": wanted}).tolist() == [1, 0, 0, 0]
    assert "1 more cell lists" in table.notes[0]
    assert column(cells, several_choices=True).indicator({"q": wanted}).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    "cells",
    [
        ["North", "North East", "South", "South East"],
        ["Agree", "Strongly agree", "Disagree", "Neither agree nor disagree"],
        ["Yes", "Yes, often", "No", "No, never"],
    ],
)
def test_an_answer_of_several_words_is_one_choice(cells):
    table = column(cells)
    assert table.indicator({"q": cells[0]}).tolist() == [1, 0, 0, 0]
    assert (table.notes, table.lists_several("q")) == ([], False)
    assert column(cells, several_choices=True).matching({"q": cells[0]}).sum() == 1


def test_a_choice_that_never_stands_alone():
    cells = ["tap;lake", "tap", "well"]
    with pytest.raises(Ambiguous, match="several_choices=True"):
        column(cells).indicator({"q": "lake"})
    assert column(cells, several_choices=True).indicator({"q": "lake"}).tolist() == [1, 0, 0]


def test_a_few_words_among_numbers_are_offered_as_no_answer():
    cells = ["yes", "No", "Don't know", "", "don’t know", "Away"]
    with pytest.raises(Ambiguous, match="Row 3, column 'q'") as caught:
        column(cells, "Away").answers("q")
    assert caught.value.choices == {("Away", "Don't know"): "no answer"}
    table = column(cells, ("Away", "Don't know"))
    assert_array_equal(table.answers("q"), [1, 0, NAN, NAN, NAN, NAN])
    assert table.declined("q").tolist() == [False, False, True, False, True, True]
    assert column(cells).suspects("q") == ["Away", "Don't know"]


@pytest.mark.parametrize("cells", [["1", "12x", "Refused", "3"], ["", "ash", "elm"]])
def test_a_typo_or_a_column_of_words_is_refused(cells):
    with pytest.raises(sc.BadInput, match=f"Row 2, column 'q' is '{cells[1]}'") as caught:
        column(cells).answers("q")
    assert not isinstance(caught.value, Ambiguous)


def test_dont_know_counted_as_another_answer_gets_a_note():
    table = column(["Yes", "No", "Don't know/Refused"])
    assert table.indicator({"q": "Yes"}).tolist() == [1, 0, 0]
    assert table.notes[0].endswith(""" (no_answer=["Don't know/Refused"]).""")


@pytest.mark.parametrize(
    ("cells", "codes"),
    [
        ([0, 1, 2, 4, 98, 99], [98, 99]),
        ([18, 45, 99, 87, 999], [999]),
        ([0, 1, 1, 0, 8, 9], [8, 9]),
        ([1200, 800, -1, 950], [-1]),
        ([3, 0, -9, 5, -99], [-99, -9]),
        ([-4.5, 12, -999, 3], [-999]),
        ([18, 45, 71, 98, 99], []),
        ([-2, -1, -1, 0, 1, 2], []),
        ([-1, -1, 0, 1, 1], []),
        ([0, 1, 2, 3, 5, 8, 9], []),
        ([3, 20, 99, 450], []),
        ([99, 99], []),
        ([97, 98, 99], []),
    ],
)
def test_bare_numbers_that_look_like_codes_get_a_note(cells, codes):
    table = column(cells)
    assert table.answers("q").tolist() == cells
    assert table.suspects("q") == list(map(str, codes))
    assert [note[note.index("(no_") :] for note in table.notes] == (
        [f"(no_answer={codes})."] if codes else []
    )


def test_a_bare_number_is_no_unknown_group():
    table = column(["1", "99", "", "Refused"], [99, "refused"])
    assert table.unknown("q").tolist() == [False, False, True, True]
    assert table.unknown("q", "Refused").tolist() == [False, False, True, False]


def test_groups_are_in_natural_order_and_each_name_matches():
    table = column(["10", "north", "", "-2", "North", "9.5", "North", "East"])
    assert table.groups("q")[0] == ["-2", "9.5", "10", "East", "North", "north", ""]
    names, places = table.groups("q", loosely=True)
    assert names == ["-2", "9.5", "10", "East", "North", ""]
    for place, name in enumerate(names):
        assert_array_equal(table.matching({"q": name}), places == place)


def test_the_types_of_pandas():
    table = collected(
        pd.DataFrame(
            {
                "kind": pd.Categorical(["b", None, "a"]),
                "owns": pd.array([True, pd.NA, False], dtype="boolean"),
                "count": pd.array([1, pd.NA, 3], dtype="Int64"),
            }
        )
    )
    assert table.groups("kind")[0] == ["a", "b", ""]
    assert_array_equal(table.answers("owns"), [1, NAN, 0])
    assert_array_equal(table.indicator({"owns": "yes"}), [1, NAN, 0])
    assert_array_equal(table.numbers("count"), [1, NAN, 3])


def test_bad_options_are_named():
    with pytest.raises(sc.BadInput, match="Give no_answer as"):
        column([1], {"q": 99})
    with pytest.raises(sc.BadInput, match="Give several_choices as"):
        column([1], several_choices="yes")
