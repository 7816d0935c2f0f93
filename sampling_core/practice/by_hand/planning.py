"""Exercises on planning a survey, and the textbook's formula for the size of a simple random sample."""

import math
from typing import NamedTuple

import numpy as np

from ...designs.constructors import design
from ...numerics.notation import frac, num, tex
from ...populations.population import Population
from ..exercise import Exercise, Question, asked, slip, table_row
from .farms import NAMES, farms, sizes

Z = 1.96
SMALL = 30
MORE_FOR_T = 3
"""Student's t in place of `Z` costs about (Z² + 1)/2 units at any n. That is worth adding only to a `SMALL` sample."""


class TextbookSize(NamedTuple):
    """It takes the multiplier as 1.96. `sample_size` searches with Student's t, and so asks for a few more."""

    spread: float
    """The standard deviation of y."""
    margin: float
    """Of a 95% interval for the mean of y."""
    N: float = math.inf

    @classmethod
    def of_a_proportion(cls, share: float, margin: float, N: float = math.inf) -> "TextbookSize":
        return cls(math.sqrt(share * (1 - share)), margin, N)

    @property
    def first(self) -> float:
        """For an endless population."""
        return (Z * self.spread / self.margin) ** 2

    @property
    def corrected(self) -> float:
        return self.first / (1 + self.first / self.N)

    @property
    def n(self) -> int:
        return math.ceil(self.corrected - 1e-9)

    def with_design_effect(self, effect: float) -> "TextbookSize":
        return self._replace(spread=self.spread * math.sqrt(effect))

    @property
    def correction_tex(self) -> str:
        return frac(self.first, f"1 + {tex(self.first)}/{tex(self.N, 8)}")


def _how_many(
    prompt: str,
    size: TextbookSize,
    solution: str,
    working: str,
    hint: str,
    *slips: tuple[TextbookSize, str],
) -> Question:
    formula = rf"{working} = {tex(size.corrected, 5)}, \text{{ rounded up to }} {tex(size.n, 8)}"
    hint = f"{hint} At the end, round up, however small the fraction."
    uncorrected = (
        size._replace(N=math.inf),
        "stopping at n₀. Correct it for the size of the population.",
    )
    mistakes = (
        slip(
            size.n - 1, "rounding down. With fewer than the formula asks for, the margin is missed."
        ),
        *(slip(wrong.n, words) for wrong, words in (*slips, uncorrected) if wrong.n != size.n),
    )
    return Question(
        "survey", prompt, (size.n,), solution, formula, hint=hint, slack=0.5, mistakes=mistakes
    )


def _is_clear_cut(size: TextbookSize) -> bool:
    """Whether it rounds up to the same number if n₀ is rounded first, either up or to the nearest."""
    firsts = math.ceil(size.first), round(size.first) if math.isfinite(size.N) else size.first
    same = all(math.ceil(first / (1 + first / size.N)) == size.n for first in firsts)
    return same and 0.1 < size.corrected % 1 < 0.9


def sample_size(rng: np.random.Generator) -> Exercise:
    while True:
        percent, points = int(rng.integers(15, 46)), int(rng.integers(3, 8))
        people, N = 100 * int(rng.integers(8, 30)), 100 * int(rng.integers(3, 9))
        S, each = 5 * int(rng.integers(6, 13)), int(rng.integers(5, 10))
        p, e = percent / 100, points / 100
        country, town = (TextbookSize.of_a_proportion(p, e, count) for count in (math.inf, people))
        total, effect = TextbookSize(S, each, N), int(rng.integers(3, 7)) / 10
        by_size = total.with_design_effect(effect)
        if by_size.n > SMALL and all(map(_is_clear_cut, (country, town, total, by_size))):
            break
    root = frac(rf"1.96 \times {N} \times {S}", N * each)
    of_a_share = frac(rf"1.96^2 \times {p:g} \times {1 - p:g}", f"{e:g}^2")
    of_farms = f"The harvests of {N} farms have a standard deviation of {S} tonnes. We want their total with a margin of {N * each:,} tonnes."
    return Exercise(
        f"We plan surveys of people and of farms, by simple random sampling unless a question says otherwise. Of the people, we expect about {percent}% to say yes, and want a margin of error of {points} percentage points.",
        [],
        (
            "For a proportion p and a margin e: n₀ = 1.96² × p × (1 − p) / e²",
            "For a total, with the standard deviation S and a margin E: n₀ = (1.96 × N × S / E)²",
            "For a population of N, the sample size is n₀ / (1 + n₀/N). Round up",
            "For another way of drawing, first multiply n₀ by that way's design effect: its variance over that of simple random sampling",
            f"If the sample size comes out below {SMALL}, add {MORE_FOR_T}, since 1.96 is too small a multiplier there",
        ),
        Population([percent, 100 - percent], labels=["Yes", "No"]),
        "Expected, %",
        [
            _how_many(
                "How many people must we ask in a country of many millions?",
                country,
                f"Here p is {p:g}, 1 − p is {1 - p:g}, and e is {e:g}. The population is so large that n₀ needs no correction.",
                of_a_share,
                "Write both p and e as decimals: 10 percentage points is 0.1. The margin is squared.",
                (
                    country._replace(margin=2 * e),
                    "taking the margin as the interval's whole width. It is the reach to one side.",
                ),
            ),
            _how_many(
                f"How many must we ask in a town of {people:,} people?",
                town,
                f"With p = {p:g}, 1 − p = {1 - p:g} and e = {e:g}, first find n₀, and then correct it for the size of the town.",
                rf"n_0 = {of_a_share} = {tex(town.first)}, \quad {town.correction_tex}",
                "It takes two formulas: the first gives n₀, and the third corrects it.",
            ),
            _how_many(
                f"{of_farms} How many farms must we draw?",
                total,
                "First find n₀, and then correct it for the number of farms.",
                rf"n_0 = \left({root}\right)^2 = {tex(total.first)}, \quad {total.correction_tex}",
                "It takes two formulas: the second gives n₀, and the third corrects it.",
            ),
            _how_many(
                f"{of_farms} How many must we draw with chances by size, if that way has a design effect of {effect:g}?",
                by_size,
                "The n₀ for simple random sampling is multiplied by the design effect, and then corrected.",
                rf"n_0 = \left({root}\right)^2 \times {effect:g} = {tex(by_size.first)}, \quad {by_size.correction_tex}",
                "The design effect multiplies n₀, before the correction for the number of farms.",
                (total, "leaving out the design effect."),
                (
                    total.with_design_effect(1 / effect),
                    "dividing by the design effect. It multiplies n₀.",
                ),
            ),
        ],
        f"first = 1.96**2 * {p:g} * {1 - p:g} / {e:g}**2\nprint(np.ceil(first), np.ceil(first / (1 + first / {people})))",
    )


def strategies(rng: np.random.Generator) -> Exercise:
    while True:
        units = farms(rng, np.sort(sizes(rng, 5, 50, below=25)))
        size, y = units.size, units.y
        if (size[3] + size[4]) / (size[0] + size[1]) > 1.5:
            break
    assert y is not None
    made = design("q-sampling", units, 2)
    space, plain = made.sample_space(), 10 * int(rng.integers(20, 60))
    own = plain * int(rng.integers(2, 8)) // 10
    return Exercise(
        "We draw n = 2 of these five farms by q-sampling.",
        [["Farm", *units.labels], table_row("Size", size), table_row("Harvest y", y)],
        (
            "A sample's probability is in proportion to its total size",
            "The ratio estimate is the sample's total y over its total size, times the size of all farms",
            "A design effect compares variances, which are standard errors squared",
        ),
        units,
        "Size",
        [
            asked(
                "How many times as likely is the sample {D, E} as the sample {A, B}?",
                space[3, 4] / space[0, 1],
                "It is the ratio of their total sizes.",
                frac(f"{size[3]:g} + {size[4]:g}", f"{size[0]:g} + {size[1]:g}"),
                hint="Add the two sizes of each sample. Do not multiply them.",
            ),
            asked(
                "The sample is {B, D}. What is the ratio estimate of the total harvest?",
                made.estimate([1, 3]).total,
                "The sample's harvest per hectare is applied to all the hectares.",
                rf"{frac(f'{y[1]:g} + {y[3]:g}', f'{size[1]:g} + {size[3]:g}')} \times 50",
                1,
                3,
                hint="Find the sample's harvest for each unit of size, and multiply by the size of all five farms.",
            ),
            asked(
                f"In another survey, a strategy has a standard error of {own}, where simple random sampling has {plain}. What is its design effect?",
                (own / plain) ** 2,
                "It is the ratio of the two variances.",
                rf"\left({frac(own, plain)}\right)^2",
                hint="Square the standard errors before you divide.",
            ),
        ],
    )


def tiny_size(rng: np.random.Generator) -> Exercise:
    size = np.sort(sizes(rng, 6, 600, below=200, step=10)).astype(float)
    y, floor = 10 * int(rng.integers(3, 10)), float(size[1])
    size[0] = rng.choice([0.1, 0.2, 0.5])
    listed, floored = (design("brewer", values, 2) for values in (size, size.clip(floor)))
    return Exercise(
        f"We draw n = 2 of these six firms in proportion to size. The size of firm A is out of date: it has grown, and its y is {y}.",
        [["Firm", *NAMES[:6]], table_row("Size", size)],
        (
            "A firm's chance is n × its size / the total size",
            "If it is drawn, it adds y over that chance to the estimate",
            "A floor raises every size that is below it, before the chances are worked out",
        ),
        Population(size, labels=list(NAMES[:6])),
        "Size",
        [
            asked(
                "If firm A is drawn, what does it add to the estimate of the total?",
                y / listed.target[0],
                "Its chance is tiny, so its weight is huge.",
                frac(y, rf"2 \times {size[0]:g}/{size.sum():g}"),
                0,
                hint="Find its chance first, keeping all the digits. Then divide its y by that.",
            ),
            asked(
                f"We put a floor of {num(floor)} under the sizes, and draw again. What does firm A add now, if it is drawn?",
                y / floored.target[0],
                "Its size counts as the floor, in its own chance and in the total size.",
                frac(y, rf"2 \times {floor:g}/{size.clip(floor).sum():g}"),
                0,
                hint="Firm A's size becomes the floor, and that changes the total size too.",
            ),
        ],
    )
