"""Exercises on how a sample is drawn."""

import numpy as np

from ...designs.constructors import design
from ...numerics.notation import braces, frac, listing, num, tex
from ...populations.population import Population
from ...stepping.steps import Duel, Ruler, Tableau
from ..exercise import Exercise, Question, asked, table_row
from .farms import NAMES, farms, sizes


def _on(
    population: Population, lead: str, method: tuple[str, ...], questions: list[Question]
) -> Exercise:
    setting = [["Unit", *population.labels], table_row("Size", population.size)]
    return Exercise(lead, setting, method, population, "Size", questions)


def _which(prompt: str, unit: int, solution: str, working: str, hint: str) -> Question:
    return Question("survey", prompt, NAMES[unit], solution, working, hint=hint)


def brewer(rng: np.random.Generator) -> Exercise:
    total = int(rng.choice([20, 25, 40, 50]))
    size = np.sort(sizes(rng, 4, total, below=0.46 * total))
    units, first = farms(rng, size), int(rng.integers(2))
    made, P = design("brewer", units, 2), size[3] / total
    return _on(
        units,
        "We want n = 2 of these four units, with chances in proportion to size.",
        (
            "A unit's share P is its size over the total size, and its target is n × P",
            "Brewer's drawing weight is P(1 − P)/(1 − rP), with r draws to go",
            "The last draw is in proportion to size, among the units that are left",
        ),
        [
            asked(
                "What is the target chance of unit D?",
                made.target[3],
                "It is n times its share of the total size.",
                rf"2 \times {frac(size[3], total)}",
                3,
                hint="Add up the sizes to find its share. Two units are drawn, so the targets add up to 2.",
            ),
            asked(
                "What is Brewer's drawing weight for unit D at the first draw?",
                P * (1 - P) / (1 - 2 * P),
                "Both draws are still to go, so r is 2.",
                frac(rf"{tex(P)} \times (1 - {tex(P)})", rf"1 - 2 \times {tex(P)}"),
                3,
                hint="P is the share of the size, and not the target. At the first draw, r is 2.",
            ),
            asked(
                f"Unit {NAMES[first]} comes up at the first draw. What chance has unit D at the second?",
                size[3] / (total - size[first]),
                "The last draw goes by size, among the three that are left.",
                frac(size[3], f"{total} - {size[first]}"),
                3,
                hint=f"Unit {NAMES[first]} cannot be drawn again, so leave its size out of the total.",
            ),
        ],
    )


def comb(rng: np.random.Generator) -> Exercise:
    skip = int(rng.choice([20, 30, 40]))
    units = farms(rng, sizes(rng, 6, 3 * skip, below=skip))
    # The last digit keeps every tooth off the boundaries.
    number, made = (10 * int(rng.integers(10)) + 3) / 100, design("systematic", units, 3)
    ruler = [step for step in made.draw(uniforms=[number]).steps if isinstance(step, Ruler)][-1]
    tooth, hit = float(ruler.teeth[1]), int(ruler.hits[1])
    return _on(
        units,
        f"We draw n = 3 of these six units with a comb. The random number is {number:g}.",
        (
            "Lay the units end to end from 0, in the order of the list",
            "The skip is the total size over n",
            "The first tooth falls at the random number times the skip, and each later one a skip further on",
        ),
        [
            asked(
                "How long is the skip?",
                ruler.skip,
                "It is the total size over n.",
                frac(3 * skip, 3),
                hint="Add up all six sizes first.",
            ),
            asked(
                "At what distance from the start does the second tooth fall?",
                tooth,
                "It lies one skip past the first.",
                rf"{number:g} \times {skip} + {skip}",
                hint="Place the first tooth, and then go one skip further.",
            ),
            _which(
                "Which unit does the second tooth select? Give its letter.",
                hit,
                f"That unit stretches from {num(ruler.edges[hit])} to {num(ruler.edges[hit + 1])}.",
                f"{tex(ruler.edges[hit])} < {tex(tooth)} < {tex(ruler.edges[hit + 1])}",
                "Keep a running total of the sizes, and stop at the first unit that takes it past the tooth.",
            ),
        ],
    )


def tableau(rng: np.random.Generator) -> Exercise:
    size = np.sort(sizes(rng, 4, 40, below=20))
    made = design("jessen-2", farms(rng, size), 2)
    sheet = next(step for step in made.draw(1).steps if isinstance(step, Tableau))
    owed, given = sheet.entries[0], float(sheet.decrements[0])
    return Exercise(
        "We build a design for n = 2 from these targets, and begin with the sample {C, D}.",
        [["Unit", *NAMES[:4]], table_row("Owed", owed)],
        (
            "No unit in the sample may be paid more than it is owed",
            "What is left of probability 1 must still cover each unit outside it",
            "Give the sample as much as both limits allow",
        ),
        Population(owed, labels=list(NAMES[:4])),
        "Owed",
        [
            asked(
                "What is the most that the sample {C, D} can be given?",
                given,
                "It is the smaller of two limits: what C is owed, and 1 less what B is owed.",
                rf"\min({tex(owed[2])},\ 1 - {tex(owed[1])})",
                2,
                3,
                hint="Work out both limits, and take the smaller. Outside the sample, B is owed most.",
            ),
            asked(
                "What is unit D still owed after that?",
                sheet.entries[1, 3],
                "Each unit in the sample is paid the whole of the sample's probability.",
                f"{tex(owed[3])} - {tex(given)}",
                3,
                hint="The sample's probability is not split between its two units. Each gets all of it.",
            ),
        ],
    )


def pairs_in_a_list(rng: np.random.Generator) -> Exercise:
    while True:
        units = farms(rng, sizes(rng, 6, 150, below=50))
        made = design("systematic", units, 3)
        space, joint = made.sample_space(), made.joint_inclusion().values
        if not joint.all():
            break
    # The pair that meets in most samples, so that there is something to add up.
    meetings = sum(np.outer(*[np.isin(range(6), sample)] * 2) * 1 for sample in space)
    k, j = np.unravel_index(np.triu(meetings, 1).argmax(), (6, 6))
    lone = int((joint == 0).sum(axis=1).argmax())
    strangers = [NAMES[other] for other in np.flatnonzero(joint[lone] == 0)]

    def added(*wanted: int) -> str:
        return " + ".join(tex(p) for sample, p in space.items() if set(wanted) <= set(sample))

    return Exercise(
        "A comb with three teeth can give only these samples of the six units.",
        [
            ["Sample", *(braces(units.labels_of(sample)) for sample in space)],
            table_row("Probability", list(space.values())),
        ],
        (
            "πk is the total probability of the samples that hold unit k",
            "πkl is the total probability of those that hold both k and l",
        ),
        units,
        "Size",
        [
            asked(
                f"What is the chance that units {NAMES[k]} and {NAMES[j]} are both in the sample?",
                joint[k, j],
                "Add up the samples that hold both.",
                added(int(k), int(j)),
                int(k),
                int(j),
                hint="Do not multiply their two chances. Look for the samples that hold both letters.",
            ),
            asked(
                f"How many of the other five units can never be drawn together with unit {NAMES[lone]}?",
                len(strangers),
                f"No sample holds it together with {listing(strangers)}. So no variance estimate from this comb can be unbiased.",
                f"5 - {5 - len(strangers)}",
                lone,
                hint=f"Go through the samples that hold {NAMES[lone]}, and cross off each letter that you meet.",
            ),
        ],
    )


def rejective(rng: np.random.Generator) -> Exercise:
    size = np.sort(sizes(rng, 4, 50, below=25))
    P = (size / 50).tolist()
    accepted = 1 - sum(share**2 for share in P)
    return _on(
        farms(rng, size),
        "We draw twice with replacement, in proportion to size, and start again if the same unit comes up both times.",
        (
            "At each draw, a unit's chance is its share P of the total size",
            "The draws are independent, so their chances multiply",
            "On average it takes 1/(the chance of acceptance) attempts",
        ),
        [
            asked(
                "What is the chance that an attempt draws unit D both times?",
                P[3] ** 2,
                "It is its share of the size, times itself.",
                rf"{tex(P[3])} \times {tex(P[3])}",
                3,
                hint="The unit goes back after the first draw, so it has the same chance at the second.",
            ),
            asked(
                "What is the chance that an attempt is accepted?",
                accepted,
                "An attempt fails if any one of the four comes up twice.",
                f"1 - ({' + '.join(f'{tex(share)}^2' for share in P)})",
                hint="Work out the chance of a repeat for each of the four units, add those up, and take the sum from 1.",
            ),
            asked(
                "How many attempts does a sample take, on average?",
                1 / accepted,
                "It is 1 over the chance of acceptance.",
                frac(1, accepted),
                hint="If half of the attempts were accepted, it would take 2. Do not round to a whole number.",
            ),
        ],
    )


def poisson(rng: np.random.Generator) -> Exercise:
    while True:
        units = farms(rng, sizes(rng, 6, 60, below=20))
        loose, numbers = design("poisson", units, 3), (5 * rng.integers(0, 19, 6) + 2) / 100
        keys = numbers / loose.target
        if np.diff(np.sort(keys)).min() > 0.02:
            break
    taken = loose.draw(uniforms=numbers).units
    fixed = design("sequential-poisson", units, 3).draw(uniforms=numbers).units
    last, k = int(fixed[keys[fixed].argmax()]), int(rng.integers(6))
    return Exercise(
        "We aim at n = 3 of these six units. Each has its own random number.",
        [
            ["Unit", *units.labels],
            table_row("Target", loose.target),
            table_row("Random number", numbers),
        ],
        (
            "Poisson sampling takes each unit whose random number is below its target",
            "Sequential Poisson sampling divides each random number by its target, and takes the n smallest results",
        ),
        Population(loose.target, labels=units.labels),
        "Target",
        [
            asked(
                "How many units does Poisson sampling take?",
                len(taken),
                f"It takes {units.name(*taken)}.",
                r"\text{number taken}",
                hint="Compare the two rows, unit by unit. The count need not be 3.",
            ),
            asked(
                f"In sequential Poisson sampling, what is the result of the division for unit {NAMES[k]}?",
                keys[k],
                "It is the unit's random number over its target.",
                frac(numbers[k], loose.target[k]),
                k,
                hint="The random number goes on top.",
            ),
            _which(
                "Which unit is the last to get into the sequential Poisson sample? Give its letter.",
                last,
                "It has the third smallest result.",
                " < ".join(tex(key, 3) for key in np.sort(keys)),
                "Do the division for all six units, and put the results in rising order. Three get in.",
            ),
        ],
    )


def duel(rng: np.random.Generator) -> Exercise:
    small = rng.choice(np.arange(2, 9), 2, replace=False)
    units = farms(rng, np.append(small, sizes(rng, 3, 40 - int(small.sum()), below=20)))
    made = design("pivotal", units, 2)
    first = next(step for step in made.draw(1).steps if isinstance(step, Duel))
    (a, b), won = made.target[:2], float(first.ends[0, 0])
    return Exercise(
        "Units A and B are neighbours, and they duel.",
        [["Unit", *units.labels], table_row("Chance", made.target)],
        (
            "The two chances add up to less than 1, so the winner takes both and the loser is out",
            "Each wins with its own share of the two chances",
        ),
        Population(made.target, labels=units.labels),
        "Chance",
        [
            asked(
                "How likely is A to win the duel?",
                first.chance,
                "It is A's share of the two chances.",
                frac(a, f"{tex(a)} + {tex(b)}"),
                0,
                1,
                hint="Only A and B take part, so divide by the sum of their two chances.",
            ),
            asked(
                "If A wins, what is its chance of being in the sample then?",
                won,
                f"It takes B's chance as well. It has this much if it wins, and 0 if it loses, so on average it has the {num(a)} that it began with.",
                f"{tex(a)} + {tex(b)}",
                0,
                hint="No probability is lost in a duel: what B loses, A gains.",
            ),
        ],
    )
