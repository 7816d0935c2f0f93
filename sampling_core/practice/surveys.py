"""Seeded questions on allocation, repeated hits and two-stage weights. The answers come from real designs."""

import numpy as np

from ..designs.constructors import design, two_stage
from ..numerics.notation import frac, listing, num, tex
from ..populations.population import Population
from .exercise import NOT_INVERTED, P_FOR_PI, Exercise, asked, slip, table_row

_LETTERS = "ABCDEF"
_ONLY_THE_SHARE = "stopping at the stratum's share. Multiply it by n."
_NO_VILLAGE_WEIGHT = "dropping a weight: that of the village. A household's weight is the product of both stages' weights."


def allocation(rng: np.random.Generator) -> Exercise:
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
                f"The three strata have {counts.sum():,} units in all, and this one gets its share of them.",
                rf"{n} \times {frac(counts[h], counts.sum())}",
                h,
                hint="Find this stratum's share of all the units. It gets the same share of the draws.",
                mistakes=(slip(own / n, _ONLY_THE_SHARE),),
            ),
            asked(
                f"In proportion to the total sizes, {unrounded}",
                n * totals[h] / totals.sum(),
                f"The three total sizes add up to {totals.sum():,}, and this stratum gets its share of that.",
                rf"{n} \times {frac(totals[h], totals.sum())}",
                h,
                hint="Find this stratum's share of the row Total size. It gets the same share of the draws.",
                mistakes=(
                    slip(totals[h] / totals.sum(), _ONLY_THE_SHARE),
                    slip(own, "sharing by the numbers of units. Use the row Total size."),
                ),
            ),
            asked(
                f"By Neyman's rule, {unrounded}",
                n * products[h] / products.sum(),
                f"The three products N × S are {listing([*map(num, products)])}, which add up to {products.sum():,}. This stratum gets its share of that.",
                rf"{n} \times " + frac(rf"{counts[h]} \times {spreads[h]}", products.sum()),
                h,
                hint="Multiply N by S in each stratum. This one gets its share of the sum of those three.",
                mistakes=(
                    slip(products[h] / products.sum(), _ONLY_THE_SHARE),
                    slip(
                        n * spreads[h] / spreads.sum(),
                        "sharing by S alone. Multiply each S by its N first.",
                    ),
                ),
            ),
            asked(
                f"In the end, {own + 3} units are drawn in stratum {name}. What is the weight of each?",
                counts[h] / (own + 3),
                "The weight is 1 over the chance, and each unit there has the chance n/N.",
                frac(counts[h], own + 3),
                h,
                hint="How many of the stratum's units does each drawn one stand for?",
                mistakes=(slip((own + 3) / counts[h], NOT_INVERTED),),
            ),
        ],
        code=f"counts = {counts.tolist()}\nsize, strata = np.repeat({means.tolist()}, counts), np.repeat(list('ABC'), counts)\n"
        f"for rule in ('proportional', 'size'):  # rounded to whole units\n    print(sc.design('srs', size, n={n}, strata=strata, allocation=rule).allocation)",
    )


def repeated_hits(rng: np.random.Generator) -> Exercise:
    size, n = 10 * rng.integers(2, 30, 6), int(rng.integers(8, 13))
    large = int(rng.integers(6))
    size[large] += 400
    while (n * size[large]) % size.sum() == 0:
        size[large] += 10
    villages = Population(size, labels=list(_LETTERS))
    made, small = design("systematic", villages, n, minimum_replacement=True), int(size.argmin())
    hits, name = float(made.expected_hits[large]), _LETTERS[large]
    on_average = f"The six sizes add up to {size.sum():,}, so on average village {name} gets {n} × {size[large]}/{size.sum():,} = {num(hits)} hits."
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
                f"The six sizes add up to {size.sum():,}. The village gets n times its share of that.",
                rf"{n} \times {frac(size[large], size.sum())}",
                large,
                hint="Each tooth has the same chance of falling on the village: its share of the total size.",
                mistakes=(slip(hits / n, P_FOR_PI),),
            ),
            asked(
                f"Village {name} is hit {int(hits)} or {int(hits) + 1} times. What is the probability of {int(hits) + 1}?",
                hits % 1,
                f"{on_average} The extra hit must make up the part after the decimal point.",
                f"{tex(hits)} - {int(hits)}",
                large,
                hint="First find the village's average number of hits. How often must it get the higher number, for the average to come out right?",
                mistakes=(slip(1 - hits % 1, "finding the probability of the lower number."),),
            ),
            asked(
                f"What is the probability that village {_LETTERS[small]} is hit at all?",
                made.inclusion().values[small],
                f"The six sizes add up to {size.sum():,}. The probability is the village's average number of hits, or 1 if that average is above 1.",
                rf"\min(1, {n} \times {frac(size[small], size.sum())})",
                small,
                hint="A village that is shorter than the gap between two teeth is hit once or not at all. What is its average number of hits?",
                mistakes=(slip(size[small] / size.sum(), P_FOR_PI),),
            ),
            asked(
                f"What is the weight of each hit on village {name}?",
                1 / hits,
                f"{on_average} A hit's weight is 1 over that.",
                frac(1, hits),
                large,
                hint="On average, the village's hits together must count it exactly once.",
                mistakes=(slip(n / hits, P_FOR_PI), slip(hits, NOT_INVERTED)),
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

    first, chance_now = 2 * counts[c] / total, chance(counts)
    village = f"Of all {total} households, village {name} has {counts[c]}, so its chance is 2 × {counts[c]}/{total} = {num(first)}."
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
                f"The six villages have {total} households, and the chance is 2 times this one's share of them.",
                rf"2 \times {frac(counts[c], total)}",
                c,
                hint="Add up the households of all six villages, and remember that two villages are drawn.",
                mistakes=(slip(first / 2, P_FOR_PI),),
            ),
            asked(
                f"What is the chance that a given household in village {name} is in the sample?",
                chance_now,
                f"{village} Multiply that by the household's chance within the village. The village's size cancels.",
                rf"{tex(first)} \times {frac(m, counts[c])}",
                c,
                hint="Two things must happen: its village is drawn, and then it is one of those drawn there.",
                mistakes=(
                    slip(chance_now / 2, P_FOR_PI),
                    slip(
                        m / counts[c],
                        "leaving out the first stage. The village has to be drawn too.",
                    ),
                ),
            ),
            asked(
                "What is the weight of a sampled household?",
                1 / chance_now,
                f"It is 1 over the household's chance. In every village that chance is 2 × {m} out of all {total} households.",
                frac(total, rf"2 \times {m}"),
                c,
                hint="A weight is 1 over the chance of being in the sample.",
                mistakes=(
                    slip(chance_now, NOT_INVERTED),
                    slip(2 / chance_now, P_FOR_PI),
                    slip(counts[c] / m, _NO_VILLAGE_WEIGHT),
                ),
            ),
            asked(
                f"On arrival, village {name} turns out to have {grown[c]} households, and {m} are drawn from those. What is their weight?",
                1 / chance(grown),
                f"{village} That came from the list, and stays. The household's chance within the village comes from the true count.",
                rf"{frac(1, first)} \times {frac(grown[c], m)}",
                c,
                hint="The village was drawn with the same chance as before. Only the chance within it has changed.",
                mistakes=(
                    slip(grown[c] / m, _NO_VILLAGE_WEIGHT),
                    slip(
                        1 / chance_now,
                        "using the listed count at both stages. The households were drawn from those that are really there.",
                    ),
                ),
            ),
        ],
        code=f"villages = np.repeat(list({_LETTERS!r}), {counts.tolist()})\ndesign = sc.two_stage(np.ones(len(villages)), villages, 'brewer', 2, 'srs', {m})\n"
        "print(design.table(design.draw(rng=1)))",
    )
