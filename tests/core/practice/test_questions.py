import pytest

import sampling_core as sc
from sampling_core.practice.exercise import Question
from sampling_core.practice.questions import questions
from tests.helpers import KEYS, design_of


@pytest.mark.parametrize("procedure", sc.procedures(), ids=KEYS)
def test_every_procedure_has_questions_that_accept_their_own_answers(procedure):
    design = design_of(procedure)
    for seed in range(4):
        asked = questions(design, design.draw(seed), seed)
        assert asked == questions(design, design.draw(seed), seed)
        assert len(asked) >= 2
        assert any(question.step is not None for question in asked)
        for question in asked:
            assert question.check(question.written_answer) is True
            assert not question.check("123456")
            assert question.hint


def test_answers_can_be_worked_out_from_the_facts_given():
    design = sc.design("brewer", sc.example("book-9"), 3)
    asked = {question.kind: question for question in questions(design, design.draw(3), 3)}
    _, y, pi = (row[1:] for row in asked["estimate"].facts)
    assert asked["estimate"].check(
        str(sum(float(a) / float(b) for a, b in zip(y, pi, strict=True)))
    )
    second = asked["pair"].prompt.rstrip("?")[-1]
    samples, chances = (row[1:] for row in asked["pair"].facts)
    assert asked["pair"].check(
        str(sum(float(p) for s, p in zip(samples, chances, strict=True) if second in s))
    )


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("0.4167", True),
        (".417", True),
        ("0,417", True),
        ("5/12", True),
        (" 41.7 % ", True),
        ("41,7%", True),
        ("0.42", False),
        ("41.7", False),
        ("1/0", None),
        ("half", None),
        ("", None),
    ],
)
def test_ways_of_writing_an_answer(typed, verdict):
    assert Question("probability", "", (5 / 12,), "", "").check(typed) is verdict


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("0.2 0.4 0", True),
        ("0,2; 2/5; 0", True),
        ("0.2,0.4,0", True),
        ("0.2, 0.4, 0.1", False),
        ("0.2 0.4", None),
    ],
)
def test_a_row_of_the_tableau(typed, verdict):
    assert Question("tableau", "", (0.2, 0.4, 0), "", "").check(typed) is verdict
