"""Exercises on working out an estimate, and its error."""

import math
from itertools import combinations

import numpy as np

from ...designs.constructors import design
from ...designs.design import Design
from ...estimators.variances.formulas import hajek_centre
from ...inference.result import Estimate
from ...inference.working.kinds import variance_terms
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import frac, listing, num, tex
from ...populations.population import Population
from ..questions import Question, table_row
from ..surveys import Exercise, asked
from .farms import NAMES, farms, sizes

_ROUNDED_ON_THE_WAY = 0.015
"""What a long calculation may lose, as a share, if each part is rounded to three digits."""


def _three_farms(rng: np.random.Generator) -> tuple[Design, Ints, Estimate]:
    """Each farm's chance is a hundredth of its size."""
    made = design("brewer", farms(rng, sizes(rng, 7, 300, below=85, step=5)), 3)
    units = np.sort(made.draw(rng, steps=False).units)
    return made, units, made.estimate(units)


def _sum_of_pieces(y: Floats, pi: Floats) -> str:
    return " + ".join(map(frac, y, pi))


def _the_total(made: Design, units: Ints, found: Estimate) -> Question:
    return asked(
        "What is the estimate of the total harvest of all seven farms?",
        found.total,
        "Divide each harvest by its farm's chance, and add up the three pieces.",
        _sum_of_pieces(made.selection.y[units], made.target[units]),
        *units.tolist(),
        hint="Each farm has a weight of its own, 1 over its chance. Multiply its harvest by that, and only then add up.",
    )


def total_by_size(rng: np.random.Generator) -> Exercise:
    made, units, found = _three_farms(rng)
    population, k = made.population, int(units[0])
    size, pi, names = population.size, made.target, population.labels_of(units)
    return Exercise(
        f"Seven farms have a total size of 300 hectares. We drew n = 3 with chances in proportion to size, and got {listing(names)}.",
        [
            ["Farm", *names],
            table_row("Size", size[units]),
            table_row("Harvest y", made.selection.y[units]),
        ],
        (
            "A farm's chance πk is n × its size / the total size",
            "Its weight is 1/πk",
            "The estimate of the total is the sum of weight × y",
        ),
        population,
        "Size",
        [
            asked(
                f"What chance had farm {NAMES[k]} of being in the sample?",
                pi[k],
                "It is n times its share of the total size.",
                rf"3 \times {frac(size[k], 300)}",
                k,
                hint="Use the total size of all seven farms, and remember that three are drawn.",
            ),
            asked(
                f"What is the weight of farm {NAMES[k]}?",
                1 / pi[k],
                "It is 1 over its chance.",
                frac(1, pi[k]),
                k,
                hint="A farm that is in a quarter of all samples would count 4 times.",
            ),
            _the_total(made, units, found),
        ],
    )


def standard_error(rng: np.random.Generator) -> Exercise:
    while True:  # until rounding on the way cannot spoil the result
        made, units, found = _three_farms(rng)
        joint, (low, high) = made.joint_inclusion(units=units).values, found.interval()
        pi, pairs = np.diagonal(joint), list(combinations(range(3), 2))
        excess = min(pi[k] * pi[j] / joint[k, j] - 1 for k, j in pairs)
        gaps = np.diff(np.sort(found.terms)) / found.terms.mean()
        if excess > 0.15 and gaps.min() > 0.08 and low > 0:
            break
    names, error = made.population.labels_of(units), math.sqrt(found.variance)
    terms = variance_terms(found.steps)
    multiplier = (high - low) / 2 / error
    together = [
        ["Pair", *(f"{names[k]} and {names[j]}" for k, j in pairs)],
        table_row("Chance of both, πkl", [joint[pair] for pair in pairs]),
    ]
    return Exercise(
        "We drew three of seven farms with chances in proportion to size. Keep four digits as you go.",
        [
            ["Farm", *names],
            table_row("Chance πk", pi),
            table_row("Harvest y", made.selection.y[units]),
        ],
        (
            "Each farm's piece is y/πk, and the pieces add up to the estimate",
            "Each pair adds ((πk × πl)/πkl − 1) × (the gap between its two pieces)² to the variance estimate",
            "The standard error is the square root of that sum",
            f"With three farms, the 95% interval reaches {num(multiplier)} standard errors each way",
            "Hájek's variance estimate is 3/2 × the sum of (1 − πk) × (piece − centre)², where the centre is the sum of (1 − πk) × piece over the sum of 1 − πk",
        ),
        made.population,
        "Size",
        [
            _the_total(made, units, found),
            Question(
                "survey",
                f"What does the pair {names[0]} and {names[1]} add to the variance estimate?",
                (terms[0].value,),
                "Multiply the pair's factor by the square of the gap between its two pieces.",
                terms[0].formula,
                together,
                units=tuple(units[:2].tolist()),
                hint="The gap is between the two pieces y/πk, and not between the two y. Remember to take 1 off the fraction.",
                slack=2 * _ROUNDED_ON_THE_WAY * terms[0].value,
            ),
            asked(
                "What is the standard error?",
                error,
                "Add up the terms of all three pairs, and take the square root.",
                rf"\sqrt{{{' + '.join(tex(term.value) for term in terms)}}}",
                *units.tolist(),
                facts=together,
                hint="Work out the other two pairs in the same way, add all three, and do not forget the square root.",
                slack=_ROUNDED_ON_THE_WAY * error,
            ),
            *(
                asked(
                    f"Where does the 95% interval {verb}?",
                    limit,
                    f"It is the estimate {word} {num(multiplier)} standard errors.",
                    rf"{tex(found.total, 5)} {sign} {tex(multiplier)} \times {tex(error)}",
                    *units.tolist(),
                    hint=f"This end lies {side} the estimate, by {num(multiplier)} times the standard error.",
                    slack=_ROUNDED_ON_THE_WAY * (high - low) / 2 + 0.002 * found.total,
                )
                for verb, side, word, sign, limit in (
                    ("begin", "below", "less", "-", low),
                    ("end", "above", "plus", "+", high),
                )
            ),
            _without_pairs(made, units),
        ],
    )


def _without_pairs(made: Design, units: Ints) -> Question:
    found = made.estimate(units, variance="hajek")
    terms = [term.value for term in variance_terms(found.steps)]
    left_out, error = 1 - made.target[units], math.sqrt(found.variance)
    return asked(
        "Suppose that you did not have the πkl. What is the standard error by Hájek's formula?",
        error,
        f"The centre is {num(hajek_centre(found.terms[None], left_out[None])[0])}, and each farm adds one term.",
        rf"\sqrt{{{' + '.join(map(tex, terms))}}}",
        *units.tolist(),
        hint="Find the centre first: the average of the pieces, weighted by 1 − πk. Remember the 3/2, and the square root.",
        slack=0.01 * error,
    )


def ratio_and_regression(rng: np.random.Generator) -> Exercise:
    while True:  # until the three estimates can be told apart
        size = rng.integers(5, 60, 20)
        y = np.round(rng.integers(20, 60) + rng.integers(2, 5) * size + rng.normal(0, 5, 20))
        made, units = design("srs", Population(size, y), 4), np.arange(4)
        plain, ratio, fitted = (
            made.estimate(units, key).total for key in (None, "weighted-ratio", "regression")
        )
        if np.diff(np.sort([plain, ratio, fitted])).min() > 0.03 * plain and np.ptp(size[:4]) > 15:
            break
    X, x_hat, sum_y = int(size.sum()), 5 * int(size[units].sum()), int(y[units].sum())
    slope = (fitted - plain) / (X - x_hat)
    return Exercise(
        f"We drew 4 of 20 farms by simple random sampling. All 20 together are known to have {X:,} hectares.",
        [["Farm", *NAMES[:4]], table_row("Size", size[units]), table_row("Harvest y", y[units])],
        (
            "The weights estimate the total harvest, and also the total size",
            "Ratio estimate: the estimated harvest × the known size / the estimated size",
            "Regression estimate: the estimated harvest + the slope × (the known size − the estimated size)",
            "With equal weights, the slope is the sum of (size − average size) × (y − average y), over the sum of (size − average size)²",
        ),
        Population(size[units], labels=list(NAMES[:4])),
        "Size",
        [
            asked(
                "By the weights alone, what is the estimate of the total harvest?",
                plain,
                "Each farm had the chance 4/20, and so has the weight 5.",
                rf"5 \times {sum_y}",
                hint="Under simple random sampling every farm has the weight N/n.",
            ),
            asked(
                "What is the ratio estimate?",
                ratio,
                f"The same weights put the total size at {x_hat:,}, and the estimate is scaled to put that right.",
                rf"{tex(plain)} \times {frac(X, x_hat)}",
                hint="First estimate the total size, just as you did the harvest. The known size goes on top of the fraction.",
            ),
            asked(
                f"The line that fits the four farms best has a slope of {num(slope)}. What is the regression estimate?",
                fitted,
                "Each hectare that the estimated size lacks is worth one slope's worth of harvest.",
                rf"{tex(plain)} + {tex(slope)} \times ({tex(X)} - {tex(x_hat)})",
                hint="Start from the estimate by the weights alone. If the estimated size is above the known one, the correction is negative.",
            ),
        ],
    )


def stratified(rng: np.random.Generator) -> Exercise:
    counts = np.array([30 * rng.integers(2, 6), 6 * rng.integers(3, 9), 2 * rng.integers(3, 8)])
    drawn, names = (3, 3, 2), ["Small", "Middle", "Large"]
    seen = [
        low + rng.choice(low, n, replace=False) for low, n in zip((5, 20, 100), drawn, strict=True)
    ]
    made = design(
        "srs",
        np.ones(counts.sum()),
        8,
        strata=np.repeat(np.arange(3), counts),
        allocation=dict(enumerate(drawn)),
    )
    units = np.concatenate(
        [start + np.arange(n) for start, n in zip(np.cumsum(counts) - counts, drawn, strict=True)]
    )
    spreads, h = np.array([2, 6, 30]) + rng.integers(0, 3, 3), int(rng.integers(2))
    products, large = counts * spreads, seen[2] * counts[2] / 2
    found = made.estimate(units, y=np.concatenate(seen), variance="hajek")
    return Exercise(
        "Farms lie in three strata by size. We drew a simple random sample in each.",
        [
            ["Stratum", *names],
            table_row("Farms in all", counts),
            ["Harvests drawn", *(", ".join(map(str, own)) for own in seen)],
        ],
        (
            "In each stratum, the weight is its number of farms over the number drawn there",
            "The estimate of the total is the sum of weight × y, over all the strata",
            "A stratum adds n/(n − 1) × the sum of (1 − πk) × (piece − average piece)² to the variance estimate",
            "Neyman's rule shares the sample in proportion to farms × standard deviation",
        ),
        Population(counts, labels=names),
        "Farms",
        [
            asked(
                f"What is the weight of a farm that was drawn in the stratum {names[h]}?",
                1 / made.target[units[3 * h]],
                "It is the stratum's number of farms over the number drawn there.",
                frac(counts[h], drawn[h]),
                h,
                hint="Count the harvests in that column to see how many were drawn. The other strata play no part.",
            ),
            asked(
                "What is the estimate of the total harvest?",
                found.total,
                "Estimate each stratum's total with its own weight, and add up the three.",
                " + ".join(
                    rf"{frac(count, len(own))} \times {own.sum()}"
                    for count, own in zip(counts, seen, strict=True)
                ),
                hint="The three strata have different weights. Add up the harvests in each, multiply by its weight, and then add the three results.",
            ),
            asked(
                "What does the stratum Large add to the variance estimate?",
                variance_terms(found.steps)[-1].value,
                f"Its pieces are {num(large[0])} and {num(large[1])}, and both are equally far from their average.",
                rf"\frac{{2}}{{1}} \times (1 - {frac(2, counts[2])}) \times 2 \times {tex(abs(large[0] - large[1]) / 2)}^2",
                2,
                hint="Work with its two pieces, weight × y, and not with the two y. Here n is 2, and πk is 2 over its number of farms.",
            ),
            asked(
                "Next year we can draw 20 farms. By Neyman's rule, how many go to the stratum Large, before rounding?",
                20 * products[2] / products.sum(),
                "It gets its share of the sum of farms × standard deviation.",
                r"20 \times "
                + frac(rf"{counts[2]} \times {spreads[2]}", " + ".join(map(str, products))),
                2,
                facts=[["Stratum", *names], table_row("Standard deviation of y", spreads)],
                hint="Multiply each stratum's number of farms by its standard deviation. Large gets its share of the sum of those three.",
            ),
        ],
    )


def missing_answers(rng: np.random.Generator) -> Exercise:
    counts, names = np.array([200, 100]) * rng.integers(2, 5, 2), ["Young", "Old"]
    drawn = counts // 10
    answered = drawn * np.array([rng.integers(3, 6), rng.integers(7, 10)]) // 10
    means = np.array([rng.integers(12, 20), rng.integers(3, 8)])
    made = design("srs", np.ones(counts.sum()), int(drawn.sum()), strata=np.repeat([0, 1], counts))
    units = np.append(np.arange(drawn[0]), counts[0] + np.arange(drawn[1]))
    y = np.repeat(
        [means[0], np.nan, means[1], np.nan], np.column_stack([answered, drawn - answered]).ravel()
    )
    sums = answered * means
    return Exercise(
        "We asked a simple random sample in each of two strata how many hours they spend online in a week. Not everyone answered.",
        [
            ["Stratum", *names],
            table_row("People in all", counts),
            table_row("Drawn", drawn),
            table_row("Answered", answered),
            table_row("Sum of their hours", sums),
        ],
        (
            "The response rate is the share of those drawn who answer",
            "After reweighting, an answer's weight is its stratum's number of people over its number of answers",
            "The estimate of the total is the sum of weight × y",
        ),
        Population(counts, labels=names),
        "People",
        [
            asked(
                "What is the response rate among the young?",
                answered[0] / drawn[0],
                "It is those who answered, out of those who were drawn.",
                frac(answered[0], drawn[0]),
                0,
                hint="Only those who were drawn could answer. Give a share such as 0.25, or write 25%.",
            ),
            asked(
                "After reweighting, what is the weight of a young person's answer?",
                counts[0] / answered[0],
                "The answers must stand for the whole stratum.",
                frac(counts[0], answered[0]),
                0,
                hint="Divide by the number who answered, and not by the number drawn.",
            ),
            asked(
                "What is the estimate of the total hours, for young and old together?",
                made.estimate(units, y=y, missing="reweight").total,
                "Each stratum's sum is multiplied by its own new weight.",
                " + ".join(rf"{frac(counts[h], answered[h])} \times {sums[h]}" for h in (0, 1)),
                hint="The old have a new weight of their own. Weight each stratum's sum, and then add the two.",
            ),
        ],
    )
