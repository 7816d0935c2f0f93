import numpy as np
import pytest

import sampling_core as sc
from sampling_core.practice.homework import MOST_VARIANTS, Homework, Model, section
from sampling_core.practice.topics import TOPICS
from tests.core.practice.reading import leaks_in
from tests.core.practice.test_help import assert_helpful
from tests.helpers import KEYS, design_or_none


@pytest.mark.slow
@pytest.mark.parametrize("key", [*TOPICS, *KEYS])
def test_every_variant_has_the_same_questions_with_other_answers_and_no_leak(key):
    variants = section(key, 8, 2026).variants
    assert len({tuple(question.kind for question in one.questions) for one in variants}) == 1
    assert len({tuple(question.answer for question in one.questions) for one in variants}) == 8
    for one in variants:
        assert len(one.questions) >= 2
        assert leaks_in(one) == []
        assert_helpful(one)
        assert all(question.choices or len(question.answer) == 1 for question in one.questions)


def answers(found):
    return [[question.answer for question in one.questions] for one in found.variants]


@pytest.mark.parametrize("key", ["brewer", "hits"])
def test_the_secret_decides_the_set_and_more_variants_only_add_to_it(key):
    few, more, other = section(key, 3, 5), section(key, 6, 5), section(key, 3, 6)
    assert answers(few) == answers(more)[:3] != answers(other)
    assert Homework(5, [few]).name == Homework(5, [more]).name != Homework(6, [other]).name


def test_a_tableau_is_asked_for_an_entry_that_changes():
    for one in section("jessen-2", 10, 1).variants:
        question = one.questions[0]
        owed = np.array(question.facts[1][1:], dtype=float)
        place = question.facts[0].index(question.prompt.split("unit ")[-1][0]) - 1
        left = float(question.prompt.split("probability is ")[1].split(". ")[0])
        second, third = np.sort(owed)[-2], np.sort(owed)[-3]
        assert question.answer[0] == pytest.approx(owed[place] - min(second, left - third))


def test_the_teachers_labels_are_kept_unless_they_repeat():
    for labels, kept in (
        (list("vwxyz"), list("vwxyz")),
        (["a", "A", "b", "c", "d"], list("12345")),
    ):
        model = Model(sc.Population([1200, 1500, 1900, 2400, 3000], labels=labels), 2)
        for one in section("systematic", 4, 1, model).variants:
            assert list(one.groups.labels) == kept
            assert one.groups.size == pytest.approx(model.population.size, rel=0.6)


@pytest.mark.parametrize(
    ("key", "variants", "model", "cause"),
    [
        ("hits", MOST_VARIANTS + 1, None, "the limit is 300"),
        ("brewer", 5, Model(sc.example("mu284"), 40), "284 units"),
        ("midzuno", 5, Model(sc.example("book-9"), 3), "Midzuno"),
        ("brewer", 5, Model(sc.example("book-4"), 4), "nothing to ask"),
    ],
)
def test_what_cannot_be_set_is_refused_with_its_cause(key, variants, model, cause):
    with pytest.raises(sc.SamplingError, match=cause):
        section(key, variants, 1, model)


def test_no_answer_is_so_common_that_it_pays_to_guess():
    for same_question in zip(*answers(section("systematic", 40, 3)), strict=True):
        assert max(map(same_question.count, same_question)) <= 16


@pytest.mark.slow
def test_a_choice_always_has_several_options():
    model = Model(sc.Population([10, 20, 30, 25]), 1)
    for procedure in filter(lambda one: design_or_none(one.key, *model), sc.procedures()):
        for one in section(procedure.key, 3, 1, model).variants:
            assert all(len(question.choices) != 1 for question in one.questions), procedure.key


def test_a_question_that_has_answers_enough_repeats_none():
    for same_question in zip(*answers(section("sample-size", 20, 3)), strict=True):
        assert len(set(same_question)) == 20


@pytest.mark.parametrize(
    ("key", "words"),
    [("brewer", "draws to go. The weights"), ("rao-sampford", "proportional to λ")],
)
def test_every_student_gets_a_draw_with_the_procedures_own_rule(key, words):
    assert all(words in one.questions[0].prompt for one in section(key, 12, 1).variants)
