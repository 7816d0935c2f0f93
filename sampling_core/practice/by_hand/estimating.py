"""Exercises on working out an estimate, and its error."""

import math
from itertools import combinations

import numpy as np

from ...designs.constructors import design
from ...designs.design import Design
from ...estimators.variances.formulas import hajek_centre
from ...inference.result import Estimate
from ...inference.working.kinds import variance_terms
from ...numerics import streams
from ...numerics.arrays import Floats, Ints, scattered
from ...numerics.notation import frac, listing, num, tex
from ...populations.population import Population
from ...schemes.pairing import pairing
from ..exercise import NOT_INVERTED, P_FOR_PI, Exercise, Mistake, Question, asked, slip, table_row
from .farms import NAMES, farms, sizes

_ROUNDED_ON_THE_WAY = 0.015
"""What a long calculation may lose, as a share, if each part is rounded to three digits."""
_NO_WEIGHTS = "dropping the weights. Each farm's y stands for more farms than its own."
_GAP_OF_Y = "dropping the weights. The gap is between the pieces y/πk, and not between the y."
_SIZE_UNWEIGHTED = (
    "dropping a weight. The four sizes need their weights too, to estimate the total size."
)
_NO_ROOT = "stopping at the variance estimate. The standard error is its square root."


def _seven_farms(rng: np.random.Generator) -> Population:
    """In a sample of three, each one's chance is a hundredth of its size."""
    return farms(rng, sizes(rng, 7, 300, below=85, step=5))


def _figures(made: Design, units: Ints, estimator: str | None = None) -> tuple[float, float]:
    """The estimate and its variance estimate, without the warnings that take `Design.estimate` most of its time."""
    batch = made.selection.batch_of(made.checked(units))
    _, totals, variances, _ = pairing(made.selection, estimator, "hajek").apply(batch)
    return float(totals[0]), float(variances[0])


def _code(made: Design, units: Ints, last_line: str) -> str:
    size, y = (
        row.astype(int).tolist() for row in (made.population.size, made.selection.population_y)
    )
    return (
        f"design = sc.design({made.procedure.key!r}, sc.Population({size}, {y}), n={made.n})\n"
        f"sample = {units.tolist()}  # positions, from 0\nfound = design.estimate(sample)\n{last_line}"
    )


def _sum_of_pieces(y: Floats, pi: Floats) -> str:
    return " + ".join(map(frac, y, pi))


def _the_total(made: Design, units: Ints, found: Estimate) -> Question:
    y, pi = made.selection.y[units], made.target[units]
    one_dropped = (
        slip(
            found.total - own / chance + own,
            f"dropping a weight: the harvest of farm {NAMES[k]} was not divided by its chance.",
        )
        for k, own, chance in zip(units, y, pi, strict=True)
    )
    return asked(
        "What is the estimate of the total harvest of all seven farms?",
        found.total,
        f"The three farms' chances are {listing([*map(num, pi)])}. Divide each harvest by its farm's chance, and add up the three pieces.",
        _sum_of_pieces(y, pi),
        *units.tolist(),
        hint="Each farm has a weight of its own, 1 over its chance. Multiply its harvest by that, and only then add up.",
        mistakes=(
            slip(y.sum(), _NO_WEIGHTS),
            slip(3 * found.total, P_FOR_PI),
            slip(y @ pi, NOT_INVERTED),
            *one_dropped,
        ),
    )


def total_by_size(rng: np.random.Generator) -> Exercise:
    made = design("brewer", _seven_farms(rng), 3)
    units = np.sort(made.draw(rng).units)
    population, k, found = made.population, int(units[0]), made.estimate(units)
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
                mistakes=(slip(pi[k] / 3, P_FOR_PI),),
            ),
            asked(
                f"What is the weight of farm {NAMES[k]}?",
                1 / pi[k],
                f"It is 1 over its chance, which is 3 × {num(size[k])}/300 = {num(pi[k])}.",
                frac(1, pi[k]),
                k,
                hint="A farm that is in a quarter of all samples would count 4 times.",
                mistakes=(slip(3 / pi[k], P_FOR_PI), slip(pi[k], NOT_INVERTED)),
            ),
            _the_total(made, units, found),
        ],
        _code(made, units, "print(found.total)"),
    )


def standard_error(rng: np.random.Generator) -> Exercise:
    while True:  # until rounding on the way cannot spoil the result
        population, units = _seven_farms(rng), np.sort(streams.some_of(rng, np.arange(7), 3))
        assert population.y is not None
        stretched = np.sort(population.y[units] / population.size[units])
        if np.diff(stretched).min() <= 0.08 * stretched.mean():
            continue
        made = design("brewer", population, 3)
        joint = made.joint_inclusion(units=units).values
        pi, pairs = np.diagonal(joint), list(combinations(range(3), 2))
        excess = min(pi[k] * pi[j] / joint[k, j] - 1 for k, j in pairs)
        if excess > 0.15 and (found := made.estimate(units)).interval()[0] > 0:
            break
    low, high = found.interval()
    names, error = made.population.labels_of(units), math.sqrt(found.variance)
    terms = variance_terms(found.steps)
    multiplier = (high - low) / 2 / error
    together = [
        ["Pair", *(f"{names[k]} and {names[j]}" for k, j in pairs)],
        table_row("Chance of both, πkl", [joint[pair] for pair in pairs]),
    ]
    y = made.selection.y[units]
    factors = np.array([pi[k] * pi[j] / joint[k, j] - 1 for k, j in pairs])
    gaps, plain_gaps = (np.abs([row[k] - row[j] for k, j in pairs]) for row in (found.terms, y))
    on_the_way = [
        together[0],
        table_row("Factor: (πk × πl)/πkl − 1", factors),
        table_row("Gap between the pieces", gaps),
        table_row("Term", [term.value for term in terms]),
    ]
    pieces = f"The pieces y/πk are {listing([*map(num, found.terms)])}"
    independent = Mistake(
        (0.0,),
        "That is what you get by using πkπl for πkl, which makes every pair's factor 0. Use the πkl in the table.",
    )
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
            "Hájek's variance estimate is 3/2 × the sum of (1 − πk) × (piece − centre)². The centre is the pieces' weighted average, with the weights 1 − πk",
        ),
        made.population,
        "Size",
        [
            _the_total(made, units, found),
            Question(
                "survey",
                f"What does the pair {names[0]} and {names[1]} add to the variance estimate?",
                (terms[0].value,),
                f"{pieces}. Multiply the pair's factor by the square of the gap between its two pieces.",
                terms[0].formula,
                together,
                units=tuple(units[:2].tolist()),
                hint="The gap is between the two pieces y/πk, and not between the two y. Remember to take 1 off the fraction.",
                slack=2 * _ROUNDED_ON_THE_WAY * terms[0].value,
                mistakes=(
                    independent,
                    slip(factors[0] * plain_gaps[0] ** 2, _GAP_OF_Y),
                    slip((factors[0] + 1) * gaps[0] ** 2, "forgetting to take 1 off the fraction."),
                    slip(factors[0] * gaps[0], "forgetting to square the gap."),
                ),
                working=[row[:2] for row in on_the_way[:3]],
            ),
            asked(
                "What is the standard error?",
                error,
                f"{pieces}. Each pair's term is its factor times the square of its gap. Add up the three terms, and take the square root.",
                rf"\sqrt{{{' + '.join(tex(term.value) for term in terms)}}}",
                *units.tolist(),
                facts=together,
                hint="Work out the term of each of the three pairs, add them up, and do not forget the square root.",
                slack=_ROUNDED_ON_THE_WAY * error,
                mistakes=(
                    independent,
                    slip(found.variance, _NO_ROOT),
                    slip(math.sqrt(factors @ plain_gaps**2), _GAP_OF_Y),
                ),
                working=on_the_way,
            ),
            *(
                asked(
                    f"Where does the 95% interval {verb}?",
                    limit,
                    f"{pieces}, and add up to the estimate, {num(found.total, 5)}. The square root of the three terms' sum is the standard error, {num(error)}. "
                    f"This end is the estimate {word} {num(multiplier)} standard errors.",
                    rf"{tex(found.total, 5)} {sign} {tex(multiplier)} \times {tex(error)}",
                    *units.tolist(),
                    hint=f"This end lies {side} the estimate, by {num(multiplier)} times the standard error.",
                    slack=_ROUNDED_ON_THE_WAY * (high - low) / 2 + 0.002 * found.total,
                    facts=together,
                    mistakes=(
                        slip(
                            found.total + (limit - found.total) * 1.96 / multiplier,
                            f"using 1.96. That is for large samples, and three farms need {num(multiplier)}.",
                        ),
                        slip(low + high - limit, "going the wrong way: it is the other end."),
                    ),
                    working=on_the_way,
                )
                for verb, side, word, sign, limit in (
                    ("begin", "below", "less", "-", low),
                    ("end", "above", "plus", "+", high),
                )
            ),
            _without_pairs(made, units),
        ],
        _code(made, units, "print(found.total, found.variance**0.5, found.interval())"),
    )


def _without_pairs(made: Design, units: Ints) -> Question:
    found = made.estimate(units, variance="hajek")
    terms = [term.value for term in variance_terms(found.steps)]
    left_out, error = 1 - made.target[units], math.sqrt(found.variance)
    return asked(
        "Suppose that you did not have the πkl. What is the standard error by Hájek's formula?",
        error,
        f"The products (1 − πk) × piece add up to {num(float(left_out @ found.terms))}, and the three 1 − πk to {num(left_out.sum())}. "
        f"The centre is the first sum divided by the second, which gives {num(hajek_centre(found.terms[None], left_out[None])[0])}. "
        "Each farm's term is 3/2 × (1 − πk) × (piece − centre)².",
        rf"\sqrt{{{' + '.join(map(tex, terms))}}}",
        *units.tolist(),
        hint="Find the centre first: the average of the pieces, weighted by 1 − πk. Remember the 3/2, and the square root.",
        slack=0.01 * error,
        mistakes=(
            slip(found.variance, _NO_ROOT),
            slip(error / math.sqrt(1.5), "leaving out the 3/2."),
        ),
        working=[
            ["Farm", *made.population.labels_of(units)],
            table_row("Piece", found.terms),
            table_row("1 − πk", left_out),
            table_row("Term", terms),
        ],
    )


def ratio_and_regression(rng: np.random.Generator) -> Exercise:
    while True:  # until the three estimates can be told apart
        size = rng.integers(5, 60, 20)
        y = np.round(rng.integers(20, 60) + rng.integers(2, 5) * size + 5 * rng.standard_normal(20))
        made, units = design("srs", Population(size, y), 4), np.arange(4)
        plain, ratio, fitted = (
            _figures(made, units, key)[0] for key in (None, "weighted-ratio", "regression")
        )
        if np.diff(np.sort([plain, ratio, fitted])).min() > 0.03 * plain and np.ptp(size[:4]) > 15:
            break
    X, x_hat, sum_y = int(size.sum()), 5 * int(size[units].sum()), int(y[units].sum())
    slope = (fitted - plain) / (X - x_hat)
    by_weights = f"Each farm has the weight 20/4 = 5. So the weights put the total harvest at 5 × {sum_y} = {num(plain)}, and the total size at 5 × {x_hat // 5} = {x_hat:,}."
    return Exercise(
        f"We drew 4 of 20 farms by simple random sampling. All 20 together are known to have {X:,} hectares.",
        [["Farm", *NAMES[:4]], table_row("Size", size[units]), table_row("Harvest y", y[units])],
        (
            "Each farm drawn has the weight N/n. The sum of weight × y estimates the total harvest, and that of weight × size the total size",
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
                f"Each farm had the chance 4/20, and so has the weight 5. The four harvests add up to {sum_y}.",
                rf"5 \times {sum_y}",
                hint="Under simple random sampling every farm has the weight N/n.",
                mistakes=(slip(sum_y, _NO_WEIGHTS), slip(sum_y / 5, NOT_INVERTED)),
            ),
            asked(
                "What is the ratio estimate?",
                ratio,
                f"{by_weights} The harvest is scaled by the known size over the estimated one.",
                rf"{tex(plain)} \times {frac(X, x_hat)}",
                hint="First estimate both the total harvest and the total size by the weights. The known size goes on top of the fraction.",
                mistakes=(
                    slip(
                        plain,
                        "forgetting to rescale. Multiply by the known size over the estimated size.",
                    ),
                    slip(
                        plain * x_hat / X,
                        "turning the fraction upside down. The known size goes on top.",
                    ),
                    slip(5 * ratio, _SIZE_UNWEIGHTED),
                ),
            ),
            asked(
                f"The line that fits the four farms best has a slope of {num(slope)}. What is the regression estimate?",
                fitted,
                f"{by_weights} For each hectare that the estimated size lacks, we add the slope.",
                rf"{tex(plain)} + {tex(slope)} \times ({tex(X)} - {tex(x_hat)})",
                hint="Start from the estimate by the weights alone. If the estimated size is above the known one, the correction is negative.",
                mistakes=(
                    slip(
                        2 * plain - fitted,
                        "subtracting the wrong way round. It is the known size less the estimated size.",
                    ),
                    slip(plain + slope * (X - x_hat / 5), _SIZE_UNWEIGHTED),
                ),
            ),
        ],
        _code(
            made,
            units,
            "print(found.total, *(design.estimate(sample, key).total for key in ('weighted-ratio', 'regression')))",
        ),
    )


def stratified(rng: np.random.Generator) -> Exercise:
    counts = np.array([30 * rng.integers(2, 6), 6 * rng.integers(3, 9), 2 * rng.integers(3, 8)])
    drawn, names = (3, 3, 2), ["Small", "Middle", "Large"]
    seen = [
        low + streams.some_of(rng, np.arange(low), n)
        for low, n in zip((5, 20, 100), drawn, strict=True)
    ]
    units = np.concatenate(
        [start + np.arange(n) for start, n in zip(np.cumsum(counts) - counts, drawn, strict=True)]
    )
    spreads, h = np.array([2, 6, 30]) + rng.integers(0, 3, 3), int(rng.integers(2))
    products, large = counts * spreads, seen[2] * counts[2] / 2
    y, strata = (
        scattered(np.concatenate(seen), units, counts.sum()),
        np.repeat(np.arange(3), counts),
    )
    everyone, largest = (Population(np.ones(len(own)), own) for own in (y, y[strata == 2]))
    made = design("srs", everyone, 8, strata=strata, allocation=dict(enumerate(drawn)))
    total, added = _figures(made, units)[0], _figures(design("srs", largest, 2), np.arange(2))[1]
    sums = np.array([own.sum() for own in seen])
    return Exercise(
        "Farms lie in three strata by size. We drew a simple random sample in each.",
        [
            ["Stratum", *names],
            table_row("Farms in all", counts),
            ["Harvests drawn", *("; ".join(map(str, own)) for own in seen)],
        ],
        (
            "In each stratum, the weight is its number of farms over the number drawn there",
            "The estimate of the total is the sum of weight × y, over all the strata",
            "A farm's piece is its weight × y, and its chance πk is 1 over its weight",
            "A stratum with n farms drawn adds n/(n − 1) × the sum of (1 − πk) × (piece − average piece)² to the variance estimate",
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
                mistakes=(
                    slip(drawn[h] / counts[h], NOT_INVERTED),
                    slip(
                        counts.sum() / 8,
                        "using one weight for the whole sample. Each stratum has its own.",
                    ),
                ),
            ),
            asked(
                "What is the estimate of the total harvest?",
                total,
                f"The harvests drawn add up to {listing([str(one) for one in sums])} in the three strata. Multiply each sum by its own stratum's weight, and add up.",
                " + ".join(
                    rf"{frac(count, len(own))} \times {own.sum()}"
                    for count, own in zip(counts, seen, strict=True)
                ),
                hint="The three strata have different weights. Add up the harvests in each, multiply by its weight, and then add the three results.",
                mistakes=(
                    slip(sums.sum(), _NO_WEIGHTS),
                    slip(
                        sums.sum() * counts.sum() / 8,
                        "using one weight for the whole sample. Each stratum has its own.",
                    ),
                    slip(
                        sums @ counts,
                        "multiplying each sum by the number of farms. The weight is that over the number drawn.",
                    ),
                    *(
                        slip(
                            total - own * (count / n - 1),
                            f"dropping a weight: that of the stratum {name}.",
                        )
                        for own, count, n, name in zip(sums, counts, drawn, names, strict=True)
                    ),
                ),
            ),
            asked(
                "What does the stratum Large add to the variance estimate?",
                added,
                f"Its weight is {counts[2]}/2, so its pieces are {num(large[0])} and {num(large[1])}. Both are {num(abs(large[0] - large[1]) / 2)} from their average.",
                rf"\frac{{2}}{{1}} \times (1 - {frac(2, counts[2])}) \times 2 \times {tex(abs(large[0] - large[1]) / 2)}^2",
                2,
                hint="Work with its two pieces, weight × y, and not with the two y. Here n is 2, and πk is 2 over its number of farms.",
                mistakes=(
                    slip(
                        added / (counts[2] / 2) ** 2, "dropping the weight. A piece is weight × y."
                    ),
                    slip(added / (1 - 2 / counts[2]), "leaving out 1 − πk."),
                    slip(added / 2, "leaving out n/(n − 1)."),
                ),
            ),
            asked(
                "Next year we can draw 20 farms. By Neyman's rule, how many go to the stratum Large, before rounding?",
                20 * products[2] / products.sum(),
                f"Farms × standard deviation is {listing([*map(num, products)])} in the three strata, and Large gets its share of their sum.",
                r"20 \times "
                + frac(rf"{counts[2]} \times {spreads[2]}", " + ".join(map(str, products))),
                2,
                facts=[["Stratum", *names], table_row("Standard deviation of y", spreads)],
                hint="Multiply each stratum's number of farms by its standard deviation. Large gets its share of the sum of those three.",
                mistakes=(
                    slip(20 * counts[2] / counts.sum(), "sharing by the numbers of farms alone."),
                    slip(
                        20 * spreads[2] / spreads.sum(), "sharing by the standard deviations alone."
                    ),
                ),
            ),
        ],
        f"strata = np.repeat([0, 1, 2], {counts.tolist()})\n"
        f"design = sc.design('srs', np.ones(len(strata)), n=8, strata=strata, allocation={dict(enumerate(drawn))})\n"
        f"print(design.estimate({units.tolist()}, y={np.concatenate(seen).tolist()}).total)",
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
