import numpy as np
import pytest

import sampling_core as sc
from sampling_core.planning.advice.line_up import contest, why_it_won

TOWNS = sc.example("mu284")


def said_of(population, n):
    return " ".join(why_it_won(contest(population, n)))


def test_the_winner_is_held_against_itself_without_each_part():
    line_up = contest(TOWNS, 40)
    said, y = " ".join(why_it_won(line_up)), TOWNS.y
    equal = sc.design("systematic", TOWNS, 40)
    assert next(iter(line_up)) == equal.procedure.name
    srs = 284 * np.sqrt((1 / 40 - 1 / 284) * y.var(ddof=1)) / y.sum()
    assert f"with simple random sampling in its place, the error would be {srs:.0%}" in said
    assert f"28 units hold {y[np.argsort(TOWNS.size)[-28:]].sum() / y.sum():.0%}" in said
    assert f"no even steps, the error would be {line_up['Rao-Sampford'].error.value:.1%}" in said
    assert len({one.description for one in line_up.values()}) == len(line_up)


def test_the_manuals_two_contests_have_different_winners():
    assert next(iter(contest(TOWNS, 40))) != next(iter(contest(sc.example("longleaf"), 40)))


def test_size_gets_no_credit_where_it_does_harm():
    said = said_of(TOWNS.using(y="S82"), 40)
    assert "without the groups" in said
    assert "favours large" not in said


@pytest.mark.parametrize(("n", "words"), [(2, "nothing at all"), (5, "nothing between them")])
def test_an_error_that_is_only_rounding_is_none(n, words):
    assert words in said_of(sc.Population([1, 2, 3, 4, 5], [2, 4, 6, 8, 10]), n)
