"""The lessons' exercises can be solved from what they print, and the usual slips are not accepted."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import sampling_core as sc
from sampling_core.practice.by_hand import drawing, estimating, planning
from sampling_core.practice.by_hand.planning import MORE_FOR_T, TextbookSize
from sampling_core.practice.surveys import two_stages
from sampling_core.studies.nonresponse import surveys
from tests.arithmetic import assert_arithmetic_holds, numbers_in

MAKERS = [
    *(drawing.brewer, drawing.comb, drawing.tableau, drawing.pairs_in_a_list),
    *(drawing.rejective, drawing.poisson, drawing.duel, two_stages),
    *(estimating.total_by_size, estimating.standard_error, estimating.ratio_and_regression),
    *(estimating.stratified, estimating.missing_answers),
    *(planning.sample_size, planning.strategies, planning.tiny_size),
]
SEEDS = range(40)


def sets_of(make):
    return (make(np.random.default_rng(seed)) for seed in SEEDS)


def row(table, name):
    (found,) = (cells[1:] for cells in table if cells[0].startswith(name))
    return np.array([numbers_in(cell)[0] for cell in found])


def rounded(value, digits):
    return np.array([float(f"{one:.{digits}g}") for one in np.ravel(value)]).reshape(
        np.shape(value)
    )


def assert_solved(exercise, *answers):
    for question, answer in zip(exercise.questions, answers, strict=True):
        assert question.check(f"{float(answer):.3g}" if answer < 100 else f"{float(answer):.0f}")


@pytest.mark.parametrize("make", MAKERS)
def test_every_question_has_a_hint_and_working_that_holds(make):
    seen = set()
    for exercise in sets_of(make):
        seen.add(tuple(question.answer for question in exercise.questions))
        for question in exercise.questions:
            assert question.hint
            assert question.check(question.written_answer)
            assert_arithmetic_holds(question.formula)
            if not isinstance(question.answer, str):
                assert not question.check(str(1.2 * question.answer[0] + 2))
    assert len(seen) > len(SEEDS) / 2


def test_a_total_by_size():
    for exercise in sets_of(estimating.total_by_size):
        pi, y = 3 * row(exercise.setting, "Size") / 300, row(exercise.setting, "Harvest")
        assert_solved(exercise, pi[0], 1 / pi[0], (y / pi).sum())


def test_a_standard_error_and_its_interval_with_four_digits_kept():
    for exercise in sets_of(estimating.standard_error):
        pi, y = row(exercise.setting, "Chance"), row(exercise.setting, "Harvest")
        joint, t = row(exercise.questions[1].facts, "Chance of both"), rounded(y / pi, 4)
        terms = [
            rounded(pi[k] * pi[j] / both - 1, 3) * (t[k] - t[j]) ** 2
            for (k, j), both in zip(combinations(range(3), 2), joint, strict=True)
        ]
        error = rounded(math.sqrt(sum(terms)), 3)
        limits = t.sum() - 4.303 * error, t.sum() + 4.303 * error
        centre = rounded((1 - pi) @ t / (1 - pi).sum(), 4)
        rough = math.sqrt(1.5 * (1 - pi) @ (t - centre) ** 2)
        assert_solved(exercise, t.sum(), terms[0], error, *limits, rough)
        assert not exercise.questions[2].check(str(sum(terms)))
        assert not exercise.questions[3].check(str(t.sum() - 1.96 * error))


def test_ratio_and_regression_estimates():
    for exercise in sets_of(estimating.ratio_and_regression):
        size, y = row(exercise.setting, "Size"), row(exercise.setting, "Harvest")
        known, slope = numbers_in(exercise.lead)[-1], numbers_in(exercise.questions[2].prompt)[0]
        assert slope == pytest.approx(np.polyfit(size, y, 1)[0], rel=1e-3)
        plain = 5 * y.sum()
        assert_solved(
            exercise, plain, known * y.sum() / size.sum(), plain + slope * (known - 5 * size.sum())
        )


def test_a_stratified_estimate():
    for exercise in sets_of(estimating.stratified):
        counts, seen = (
            row(exercise.setting, "Farms"),
            list(map(numbers_in, exercise.setting[2][1:])),
        )
        h = int("Middle" in exercise.questions[0].prompt)
        products = counts * row(exercise.questions[3].facts, "Standard")
        srs_of_two = counts[2] * (counts[2] - 2) * np.var(seen[2], ddof=1) / 2
        total = counts @ [np.mean(own) for own in seen]
        assert_solved(exercise, counts[h] / 3, total, srs_of_two, 20 * products[2] / products.sum())


def test_reweighting():
    for exercise in sets_of(estimating.missing_answers):
        N, n, r, sums = (
            row(exercise.setting, name) for name in ("People", "Drawn", "Answered", "Sum")
        )
        assert_solved(exercise, r[0] / n[0], N[0] / r[0], (N / r) @ sums)


def test_sample_sizes():
    for exercise in sets_of(planning.sample_size):
        p, e = np.array(numbers_in(exercise.lead)) / 100
        (people,), (N, S, E), (*_, effect) = (
            numbers_in(question.prompt) for question in exercise.questions[1:]
        )
        first, third = 1.96**2 * p * (1 - p) / e**2, (1.96 * N * S / E) ** 2
        sizes = (
            first,
            first / (1 + first / people),
            third / (1 + third / N),
            1 / (1 / (effect * third) + 1 / N),
        )
        assert_solved(exercise, *map(math.ceil, sizes))
        for question, size in zip(exercise.questions, sizes, strict=True):
            assert not question.check(str(math.floor(size)))


@pytest.mark.parametrize(("column", "margin"), [("S82", 0.05), ("CS82", 0.1), ("RMT85", 0.05)])
def test_the_textbook_size_is_the_librarys_but_for_students_t(column, margin):
    towns = sc.example("mu284").using(y=column)
    n = TextbookSize(towns.y.std(ddof=1), margin * towns.y.mean(), len(towns)).n
    assert n == sc.sample_size("srs", towns, cv=margin / 1.96)
    assert n <= sc.sample_size("srs", towns, margin=margin) <= n + MORE_FOR_T


@pytest.mark.parametrize("N", [40, 284, math.inf])
def test_three_more_units_always_pay_for_students_t_and_two_do_not(N):
    def is_enough(size, more):
        n = size.n + more
        return stats.t.ppf(0.975, n - 1) * size.spread * math.sqrt(1 / n - 1 / N) <= size.margin

    sizes = [TextbookSize(spread, 1, N) for spread in np.linspace(0.1, 4, 200)]
    assert all(is_enough(size, MORE_FOR_T) for size in sizes)
    assert not all(is_enough(size, MORE_FOR_T - 1) for size in sizes)


def test_reweighting_mends_only_what_the_strata_explain():
    y = np.repeat([10.0, 20, 50, 70], 500)
    design = sc.design("srs", sc.Population(np.ones(2000), y), 400, strata=y > 30)
    by_stratum, by_y = np.repeat([0.9, 0.9, 0.3, 0.3], 500), np.repeat([0.9, 0.3, 0.9, 0.3], 500)
    for chances, reweighted, limit in (
        (by_stratum, False, 26.25),
        (by_stratum, True, 37.5),
        (by_y, True, 33.75),
    ):
        found = surveys(design, chances, 20, 1, by_stratum=reweighted)
        assert found.limit == pytest.approx(limit)
        assert abs(found.values.mean() - limit) < 4 * found.values.std() / 20**0.5
