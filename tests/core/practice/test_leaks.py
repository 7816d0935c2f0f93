"""No question holds its own answer or another's, and a seed's questions change only where they did."""

import pytest

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.practice.questions import first_choices, on_procedure, questions
from sampling_core.practice.topics import TOPICS, exercise
from tests.core.practice.reading import is_among, leaks, leaks_in
from tests.helpers import KEYS, design_of, design_or_none

SEEDS = range(30)


def designs_of(procedure):
    others = (
        design_or_none(procedure.key, sc.Population([5, 7, 8, 9, 11], [9, 15, 15, 20, 21]), n)
        for n in (1, 2)
    )
    return [design_of(procedure), *filter(None, others)]


@pytest.mark.slow
@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_no_answer_is_given_away_and_only_a_question_that_did_has_changed(procedure):
    for place, design in enumerate(designs_of(procedure)):
        for seed in SEEDS[:6] if place else SEEDS:
            sample = design.draw(seed)
            found, first = on_procedure(design, sample, seed), first_choices(design, sample, seed)
            assert leaks_in(found) == [], seed
            kept = [(one.kind, one.step, one.spare, one.answer) for one in found.questions]
            for one in first:
                if (one.kind, one.step, 0, one.answer) not in kept:
                    is_a_size = one.kind != "landing" and is_among(
                        float(one.answer[0]), design.population.size
                    )
                    rivals = [one, *found.questions]
                    assert is_a_size or any(leaks(one, r) or leaks(r, one) for r in rivals), (
                        seed,
                        one,
                    )


@pytest.mark.slow
@pytest.mark.parametrize("topic", TOPICS)
def test_no_topic_gives_an_answer_away(topic):
    for seed in range(60):
        assert leaks_in(exercise(topic, seed)) == [], seed


def asked_of(key, seed):
    design = design_of(find(key))
    return {one.kind: one for one in questions(design, design.draw(seed), seed)}


def test_rao_sampford_asks_the_same_from_a_table_that_has_to_be_rescaled():
    question = asked_of("rao-sampford", 1)["probability"]
    lam = [size / (100 - 3 * size) for size in (2, 4, 4, 9, 9, 12, 15, 20, 25)]
    assert question.answer[0] == pytest.approx(lam[8] / sum(lam))
    assert [float(cell) for cell in question.facts[1][1:]] == pytest.approx(lam, rel=1e-3)


def test_brewers_second_question_does_not_tell_the_first_one():
    asked = asked_of("brewer", 7)
    assert "random number" not in asked["probability"].prompt
    assert f"unit {asked['landing'].answer}." not in asked["probability"].prompt


def test_a_list_of_whole_samples_is_asked_by_weights_where_it_would_show_an_answer():
    asked = asked_of("jessen-2", 1)
    assert asked["landing"].facts == [["Number", "1", "2", "3"], ["Weight", "3", "1", "1"]]
    assert asked["landing"].answer == "1"  # 0.5118 of the way along 5


@pytest.mark.parametrize(
    ("topic", "answers"),
    [
        ("allocation", [["8", "16.47", "20", "14.55"], ["10", "8.095", "5.556", "15.38"]]),
        (
            "hits",
            [["4.643", "0.6429", "0.8571", "0.2154"], ["3.531", "0.5308", "0.2077", "0.2832"]],
        ),
        ("stages", [["0.4375", "0.03125", "32", "41.14"], ["0.2308", "0.03077", "32.5", "43.33"]]),
    ],
)
def test_a_released_topic_keeps_its_answers(topic, answers):
    assert [
        [one.written_answer for one in exercise(topic, seed).questions] for seed in (1, 2)
    ] == answers
