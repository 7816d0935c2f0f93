"""What questionnaire tools export is read without editing."""

import csv
import io

import pandas as pd
import pytest

from tests.core.populations.reading.test_answers import INPUTS, collected
from tests.core.populations.reading.test_files import saved, workbook

with (INPUTS / "three_header_rows.csv").open(encoding="utf-8") as stream:
    THREE = list(csv.reader(stream))
TWO = THREE[:2] + THREE[3:]


def text(rows, delimiter=",", encoding="utf-8"):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode(encoding)


@pytest.mark.parametrize(
    ("file", "left_out"),
    [
        (text(THREE), 2),
        (text(THREE, "\t", "utf-16"), 2),
        (pd.read_csv(INPUTS / "three_header_rows.csv"), 2),
        (text(TWO), 1),
        (text([row[-3:] for row in TWO]), 1),
        (saved(workbook(Sheet0=TWO)), 1),
    ],
    ids=["csv", "tsv", "pandas", "two rows", "some columns", "xlsx"],
)
def test_qualtrics_extra_header_rows_are_left_out_with_a_note(file, left_out):
    table = collected(file)
    assert table.answers("Q2").tolist() == [4, 0, 6, 1, 0, 7]
    assert table.name("How many trips last week?") == "Q2"
    assert len(table.notes) == left_out
    assert "left out, as the wording of the questions" in table.notes[0]


@pytest.mark.parametrize(("header", "name"), [(1, "Q2"), (2, "How many trips last week?")])
def test_either_row_may_be_given_as_the_header(header, name):
    assert collected(text(THREE), header=header).answers(name).mean() == 3


def test_previews_get_a_note():
    rows = [*THREE, [THREE[3][0], "Survey Preview", *THREE[3][2:]]]
    assert "marks row 10 as a preview" in collected(text(rows)).notes[-1]


@pytest.mark.parametrize("first", [["Don't know", "Why do you ask?"], ["many", "Fine"]])
def test_a_first_respondent_is_not_taken_for_the_wording(first):
    assert len(collected(text([["Q1", "Q2"], first, ["2", "Good"], ["3", "Bad"]]))) == 3


def test_surveymonkeys_second_row_names_the_choices():
    table = collected(
        b"Respondent ID,Own a car?,,Water from,,Rank,,Age\n"
        b",Response,Other (please specify),Tap,Well,1,2,Open-Ended Response\n"
        b"101,Yes,,Tap,,x,,30\n102,No,,Tap,Well,,x,40\n103,,Van,,Well,x,,50\n"
    )
    assert table.answers("Age").tolist() == [30, 40, 50]
    assert table.choices("Own a car?") == table.choices("Own a car? Response") == ["No", "Yes"]
    assert table.matching({"Water from Well": "Well"}).tolist() == [False, True, True]
    assert table.name("Rank 2") == "Rank 2"


@pytest.mark.parametrize(
    "rows",
    [
        [["Owns"], ["Yes"], ["No"], ["Yes"]],
        [["", "Owns", "Water"], ["a", "Yes", "tap"], ["b", "No", "well"], ["c", "Yes", "tap"]],
        [["Owns", "Water"], ["Yes", "tap;well"], ["No", "well"], ["Yes", "tap;river;well"]],
        [["Owns", "Water", "w"], ["Yes", "1;2;3", "5"], ["No", "2;3", "5"], ["Yes", "1;3", "5"]],
        [["Owns", "Water"], ["Yes", "tap|well"], ["No", "well|tap"], ["Yes", "tap|river"]],
    ],
)
def test_answers_that_are_words_or_lists_keep_their_header(rows):
    for file in (text(rows), saved(workbook(Answers=rows, Empty=[]))):
        assert collected(file).answers("Owns").tolist() == [1, 0, 1]


@pytest.mark.parametrize("words", [("Checked", "Unchecked"), ("Y", "N"), ("TRUE", "FALSE")])
def test_the_tools_words_for_yes_and_no(words):
    table = collected(text([["id", "q"], [1, words[0]], [2, words[1]]]))
    assert table.answers("q").tolist() == table.indicator({"q": True}).tolist() == [1, 0]
