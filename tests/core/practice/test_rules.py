"""A learner can reach the answer from the sizes and what the question says."""

import re

import numpy as np
import pytest

import sampling_core as sc
from sampling_core.practice.questions import questions, sample_for
from tests.helpers import KEYS, design_of

NUMBER = r"(\d+(?:\.\d+)?(?:e-\d+)?)"


def brewer(P, k, drawn, prompt, row, **_):
    r = int(re.findall(r"r = (\d+)", prompt)[-1])
    left = np.where(np.isin(np.arange(len(P)), drawn), 0, P if row is None else row)
    p = left / left.sum()
    weights = p * (1 - p) / (1 - r * p)
    return weights[k] / weights.sum()


def fuller(squares, D, P, k, drawn, **_):
    a, i = 1 / (squares - 2 * P**2), drawn[0]
    return P[k] + P[i] * P[k] ** 2 * (a[i] + a[k]) / (1 + D)


def share(weights, k, drawn):
    return weights[k] / np.delete(weights, drawn).sum()


def sampford(n, spare, L, M, total, P, k, **_):
    lam = P[k] / (1 - n * P[k])
    return lam * ((spare - P[k]) * (L - lam) - (M - lam * P[k])) / total


def from_the_list(places, k, prompt, **_):
    listed = [
        (units.split(", "), float(p)) for units, p in re.findall(rf"{{(.*?)}} {NUMBER}", prompt)
    ]
    return sum(p for units, p in listed if str(k + 1) in units) / sum(p for _, p in listed) / places


def walk(first, last, cap, wanted, k, size, **_):
    """The examples' sizes ascend, so the walk is in frame order."""
    sizes = np.minimum(size[int(first) - 1 : int(last)], cap)
    stops = wanted * sizes / np.cumsum(sizes[::-1])[::-1]
    return np.prod(1 - stops[: k + 1 - int(first)]) * stops[k + 1 - int(first)]


# How a learner would follow each rule. A # stands for a number that the rule gives.
FOLLOWING = {
    r"over the total for the units left": brewer,
    r"up to #\. Here pI is # .* pJ is #": lambda total, i, j, **_: (
        j * (1 / (1 - 2 * i) + 1 / (1 - 2 * j)) / total
    ),
    r"a = 1/\(# − 2P²\) and D = #": fuller,
    r"is \(# × #P − #\)/#": lambda a, n, b, c, P, k, **_: (a * n * P[k] - b) / c,
    r"Each unit has its share P": lambda P, k, drawn, **_: (
        P[k] + P[drawn].sum() / (len(P) - len(drawn))
    ),
    r"Before any draw": lambda P, k, **_: P[k],
    r"the weight w times the total": lambda row, k, drawn, **_: share(
        row * (np.delete(row, drawn).sum() - row), k, drawn
    ),
    r"the weight w\.": lambda row, k, drawn, **_: share(row, k, drawn),
    r"1 − #P\), .* λ\(# − P\), .* total #": lambda n, spare, total, P, k, **_: (
        P[k] / (1 - n * P[k]) * (spare - P[k]) / total
    ),
    r"1 − #P\), .* λ\[\(# − P\)\(# − λ\) − \(# − λP\)\], .* total #": sampford,
    r"the weight # × \(its q .* \+ #\.": lambda a, b, row, k, drawn, **_: share(
        a * (row + row[drawn].sum()) + b, k, drawn
    ),
    r"still possible.* among # open": from_the_list,
    r"starts at unit # and ends at unit #, .* above #\. .* probability #": walk,
    r"twice its P\*.* which is #": lambda second, row, k, **_: 2 * row[k] - second,
    r"chance of # of coming up .* had #": lambda need, had, **_: 1 - (1 - need) / (1 - had),
    r"chance of #, .* fill #": lambda need, filled, **_: min(need, 1 - filled),
    r"K from # to #": lambda old, new, P, k, **_: (new - old) * P[k] / (1 - old * P[k]),
    r"t = #P, .* next unit's": lambda half, P, k, **_: half * (P[k] + np.roll(P, -1)[k]) - 1,
    r"t = #P, .*\(T − 1\)/#": lambda half, by, P, k, **_: (
        half * P[k] - (half * P[k % 2 :: 2].sum() - 1) / by
    ),
}


def worked_out(design, sample, question):
    """Every answer that the question's words allow."""
    step, P = sample.steps[question.step], design.population.size / design.population.size.sum()
    k = int(step.units[step.hit])
    row = (
        np.array(question.facts[1][1:], dtype=float)
        if question.facts and question.facts[1][0] != "Group"
        else None
    )
    drawn = [unit for earlier in sample.steps[: question.step] for unit in earlier.added]
    for pattern, follow in FOLLOWING.items():
        if found := re.search(pattern.replace("#", NUMBER), question.prompt):
            return [
                follow(
                    *map(float, found.groups()),
                    P=P,
                    size=design.population.size,
                    k=k,
                    drawn=drawn,
                    row=row,
                    prompt=question.prompt,
                )
            ]
    # Otherwise it is a plain draw: equal, by size, or by the row of the table, perhaps to a power.
    in_play = step.probabilities > 0
    power = int([1, *re.findall(r"to the power (\d+)", question.prompt)][-1])
    plain = [np.ones(len(P)), P, *([] if row is None else [row**power])]
    return [weights[k] / weights[in_play].sum() for weights in plain]


EVEN_CIRCLE = sc.design("singh", [10, 11, 12, 10, 11, 12], 2)
SIZE_SECOND = sc.design("ikeda-midzuno", sc.example("book-9"), 3, r=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [*map(design_of, sc.procedures()), EVEN_CIRCLE, SIZE_SECOND],
    ids=[*KEYS, "singh-even", "ikeda-midzuno-second"],
)
def test_a_question_on_a_draw_says_enough_to_answer_it(design):
    for seed in range(12):
        sample = design.draw(seed)
        for question in questions(design, sample, seed):
            if question.kind == "probability":
                answers = worked_out(
                    design, sample_for(design, sample, seed, question.spare), question
                )
                assert any(question.check(f"{p:.6f}") for p in answers), question.prompt


@pytest.mark.parametrize("key", ["jessen-1", "jessen-2", "jessen-3"])
@pytest.mark.parametrize("sizes", [[1, 2, 3, 4], [2, 2, 2, 3, 3, 4, 4]])
def test_a_question_on_a_tableau_has_the_one_answer_that_its_rule_gives(key, sizes):
    design = sc.design(key, sizes, 2)
    for seed in range(8):
        (question,) = (q for q in questions(design, design.draw(seed), seed) if q.kind == "tableau")
        entries = np.array(question.facts[1][1:], dtype=float)
        given = float(re.search(f"(?:probability|decrement) is {NUMBER}", question.prompt)[1])
        if "leftmost" in question.prompt:
            rates = np.zeros(len(sizes))
            rates[sorted(range(len(sizes)), key=lambda k: -entries[k])[:2]] = 1
        else:
            sure = entries == given
            in_play = (entries > 0) & ~sure
            rates = sure + in_play * (2 - sure.sum()) / max(in_play.sum(), 1)
        decrement = given
        if "No entry may" in question.prompt:
            decrement = min(
                *(entries[rates > 0] / rates[rates > 0]),
                *((given - entries)[rates < 1] / (1 - rates[rates < 1])),
            )
        assert question.check(" ".join(f"{x:.6f}" for x in entries - decrement * rates))
