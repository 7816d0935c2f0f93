"""Each answer, worked out from the printed table alone."""

import re

import numpy as np
import pytest

from sampling_core.practice.topics import TOPICS, exercise
from tests.ui.driving import click, link, open_page, words


def numbers(words):
    return [int(number) for number in re.findall(r"\d+", words)]


def by_hand(topic, found):
    rows = [
        np.array([cell.replace(",", "") for cell in row[1:]], dtype=float)
        for row in found.setting[1:]
    ]
    k, n, last = (
        found.questions[0].units[0],
        numbers(found.lead)[0],
        numbers(found.questions[-1].prompt),
    )
    share = rows[0] / rows[0].sum()
    if topic == "allocation":
        N, Z, S = rows
        return [n * share[k], n * Z[k] / Z.sum(), n * (N * S)[k] / (N @ S), N[k] / last[0]]
    if topic == "hits":
        return [n * share[k], n * share[k] % 1, min(n * share.min(), 1), 1 / (n * share[k])]
    m, total = numbers(found.lead)[1], rows[0].sum()
    return [n * share[k], n * m / total, total / (n * m), last[0] / (m * n * share[k])]


@pytest.mark.parametrize("topic", ["allocation", "hits", "stages"])
@pytest.mark.slow
def test_the_answers_follow_from_the_table(topic):
    for seed in range(60):
        found = exercise(topic, seed)
        assert [question.answer[0] for question in found.questions] == pytest.approx(
            by_hand(topic, found), rel=1e-9
        )


@pytest.mark.parametrize("topic", TOPICS)
@pytest.mark.slow
def test_a_topic_on_the_practice_page(topic):
    app = open_page("practice", topic=topic, seed=3)
    app.text_input[0].set_value(exercise(topic, 3).questions[0].written_answer)
    assert "Right." in words(click(app, "Check"))
    assert link(app)["topic"] == topic
