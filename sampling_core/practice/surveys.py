"""Seeded questions on allocation, repeated hits and two-stage weights. The answers come from real designs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..designs.constructors import design, two_stage
from ..numerics import streams
from ..numerics.notation import frac, tex
from ..populations.population import Population
from .questions import Facts, Question, table_row

_LETTERS = "ABCDEF"


class Exercise(NamedTuple):
    lead: str
    setting: Facts
    outline: tuple[str, ...]
    groups: Population
    """What the picture shows: a size for each stratum, village or cluster."""
    measure: str
    questions: list[Question]
    code: str = ""
    """The same design in Python."""


def asked(
    prompt: str, answer: float, solution: str, working: str, *units: int, **more: Any
) -> Question:
    """`more` holds other fields of the question."""
    formula = f"{working} = {tex(answer)}"
    return Question("survey", prompt, (float(answer),), solution, formula, units=units, **more)


def _allocation(rng: np.random.Generator) -> Exercise:
    shares, spreads = 2 * rng.integers(2, 9, 3), np.array([2, 5, 20]) * rng.integers(1, 3, 3)
    counts, n, h = 20 * shares, int(shares.sum()), int(rng.integers(3))
    means = np.array([10, 20, 50])
    totals, name, products = counts * means, _LETTERS[h], counts * spreads
    made = design("srs", np.repeat(means, counts), n, strata=np.repeat(np.arange(3), counts))
    unrounded = f"how many draws does stratum {name} get, before rounding?"
    assert made.allocation is not None
    own = made.allocation[h]
    return Exercise(
        lead=f"We share n = {n} draws among three strata.",
        setting=[
            ["Stratum", *_LETTERS[:3]],
            table_row("Units N", counts),
            table_row("Total size", totals),
            table_row("Standard deviation S", spreads),
        ],
        outline=(
            "Share the draws out in proportion to N, to the total size, or to N × S (Neyman)",
            "Draw a simple random sample in each stratum",
        ),
        groups=Population(counts, labels=list(_LETTERS[:3])),
        measure="Units",
        questions=[
            asked(
                f"In proportion to the numbers of units, {unrounded}",
                own,
                "It gets its share of the units.",
                rf"{n} \times {frac(counts[h], counts.sum())}",
                h,
            ),
            asked(
                f"In proportion to the total sizes, {unrounded}",
                n * totals[h] / totals.sum(),
                "It gets its share of the total size.",
                rf"{n} \times {frac(totals[h], totals.sum())}",
                h,
            ),
            asked(
                f"By Neyman's rule, {unrounded}",
                n * products[h] / products.sum(),
                "It gets its share of the sum of N × S.",
                rf"{n} \times " + frac(rf"{counts[h]} \times {spreads[h]}", products.sum()),
                h,
            ),
            asked(
                f"In the end, {own + 3} units are drawn in stratum {name}. What is the weight of each?",
                counts[h] / (own + 3),
                "The weight is 1 over the chance, and each unit there has the chance n/N.",
                frac(counts[h], own + 3),
                h,
            ),
        ],
        code=f"counts = {counts.tolist()}\nsize, strata = np.repeat({means.tolist()}, counts), np.repeat(list('ABC'), counts)\n"
        f"for rule in ('proportional', 'size'):  # rounded to whole units\n    print(sc.design('srs', size, n={n}, strata=strata, allocation=rule).allocation)",
    )


def _hits(rng: np.random.Generator) -> Exercise:
    size, n = 10 * rng.integers(2, 30, 6), int(rng.integers(8, 13))
    large = int(rng.integers(6))
    size[large] += 400
    while (n * size[large]) % size.sum() == 0:
        size[large] += 10
    villages = Population(size, labels=list(_LETTERS))
    made, small = design("systematic", villages, n, minimum_replacement=True), int(size.argmin())
    hits, name = float(made.expected_hits[large]), _LETTERS[large]
    return Exercise(
        lead=f"A comb with n = {n} teeth falls on six villages, and a large one can be hit more than once.",
        setting=[["Village", *_LETTERS], table_row("Size", size)],
        outline=(
            "Lay the villages end to end",
            "Drop a comb of n evenly spaced teeth at random",
            "Count a hit for each tooth",
        ),
        groups=villages,
        measure="Size",
        questions=[
            asked(
                f"How many hits does village {name} get on average?",
                hits,
                "That is n times its share of the size.",
                rf"{n} \times {frac(size[large], size.sum())}",
                large,
            ),
            asked(
                f"Village {name} is hit {int(hits)} or {int(hits) + 1} times. What is the probability of {int(hits) + 1}?",
                hits % 1,
                "It has to make the mean come out right.",
                f"{tex(hits)} - {int(hits)}",
                large,
            ),
            asked(
                f"What is the probability that village {_LETTERS[small]} is hit at all?",
                made.inclusion().values[small],
                "It is its mean number of hits, or 1 if that is more.",
                rf"\min(1, {n} \times {frac(size[small], size.sum())})",
                small,
            ),
            asked(
                f"What is the weight of each hit on village {name}?",
                1 / hits,
                "A hit weighs 1 over the mean number of hits.",
                frac(1, hits),
                large,
            ),
        ],
        code=f"design = sc.design('systematic', {size.tolist()}, n={n}, minimum_replacement=True)\nprint(design.expected_hits, design.inclusion().values)",
    )


def two_stages(rng: np.random.Generator) -> Exercise:
    counts, m, c = 10 * rng.integers(2, 8, 6), int(rng.integers(3, 7)), int(rng.integers(6))
    grown = counts + 10 * int(rng.integers(1, 4)) * (np.arange(6) == c)
    name, total = _LETTERS[c], int(counts.sum())

    def chance(now: np.ndarray) -> float:
        clusters = np.repeat(np.arange(6), now)
        listed = (counts / now)[clusters]
        made = two_stage(np.ones(now.sum()), clusters, "brewer", 2, "srs", m, cluster_size=listed)
        return float(made.inclusion().values[clusters == c][0])

    first = 2 * counts[c] / total
    return Exercise(
        lead=f"We draw 2 of six villages in proportion to their listed households, and then {m} households in each.",
        setting=[["Village", *_LETTERS], table_row("Households", counts)],
        outline=(
            "Draw villages in proportion to their listed households",
            "Draw a simple random sample of households in each",
            "A household's chance is its village's, times its own chance among the households that are really there",
        ),
        groups=Population(counts, labels=list(_LETTERS)),
        measure="Households",
        questions=[
            asked(
                f"What is the chance that village {name} is drawn?",
                first,
                "It is 2 times its share of the households.",
                rf"2 \times {frac(counts[c], total)}",
                c,
                hint="Add up the households of all six villages, and remember that two villages are drawn.",
            ),
            asked(
                f"What is the chance that a given household in village {name} is in the sample?",
                chance(counts),
                "Multiply the village's chance by the household's chance within it. The village's size cancels.",
                rf"{tex(first)} \times {frac(m, counts[c])}",
                c,
                hint="Two things must happen: its village is drawn, and then it is one of those drawn there.",
            ),
            asked(
                "What is the weight of a sampled household?",
                1 / chance(counts),
                "It is 1 over its chance, and the same in every village.",
                frac(total, rf"2 \times {m}"),
                c,
                hint="A weight is 1 over the chance of being in the sample.",
            ),
            asked(
                f"On arrival, village {name} turns out to have {grown[c]} households, and {m} are drawn from those. What is their weight?",
                1 / chance(grown),
                "The village's chance came from the list, and the household's comes from the true count.",
                rf"{frac(1, first)} \times {frac(grown[c], m)}",
                c,
                hint="The village was drawn with the same chance as before. Only the chance within it has changed.",
            ),
        ],
        code=f"villages = np.repeat(list({_LETTERS!r}), {counts.tolist()})\ndesign = sc.two_stage(np.ones(len(villages)), villages, 'brewer', 2, 'srs', {m})\n"
        "print(design.table(design.draw(rng=1)))",
    )


TOPICS: dict[str, tuple[str, Callable[[np.random.Generator], Exercise]]] = {
    "allocation": ("Strata and allocation", _allocation),
    "hits": ("Repeated hits", _hits),
    "stages": ("Two-stage weights", two_stages),
}


def exercise(topic: str, seed: int) -> Exercise:
    return TOPICS[topic][1](streams.seeded([seed, 4]))
