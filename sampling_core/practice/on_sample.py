"""Questions on whole samples: a pair's probability, and the estimate."""

from collections.abc import Iterator

import numpy as np

from ..designs.design import Design
from ..errors import TooLarge
from ..numerics.notation import braces, capital, counted, frac, num, ordinal, signed_tex, tex
from ..schemes.samples import Sample
from .exercise import SAMPLES_CHANCES, Facts, Question, slip, table_row
from .on_draws import shares

_MOST_LISTED = 30
_BOTH = "πkl, the chance of being in the sample together"


def has_pairs(design: Design) -> bool:
    return design.selection.n >= 2 and design.selection.has_joint


def _holding(design: Design, k: int) -> tuple[dict[tuple[int, ...], float], Facts]:
    """The samples that hold a unit, and their table, if they are few enough to list."""
    try:
        found = {sample: p for sample, p in design.sample_space().items() if k in sample}
    except TooLarge:
        found = {}
    if not 0 < len(found) <= _MOST_LISTED:
        return {}, ()
    names = (braces(design.population.labels_of(sample)) for sample in found)
    return found, [["Sample", *names], table_row("Probability", list(found.values()))]


def pair(design: Design, k: int, j: int) -> Iterator[Question]:
    """In all its forms: from a list of samples, with or without their probabilities, and from a conditional probability."""
    joint, name = design.joint_inclusion().values, design.population.name
    both, ask = float(joint[k, j]), f"What is {_BOTH}, for {name(k, j)}?"
    product = slip(
        joint[k, k] * joint[j, j],
        "using πkπl for πkl. That holds only if two units are drawn independently, and one unit's place in the sample usually changes the other's chance.",
    )
    holding, facts = _holding(design, k)
    if holding:
        shared = [sample for sample in holding if j in sample]
        named = ", ".join(braces(design.population.labels_of(sample)) for sample in shared)
        added = " + ".join(tex(holding[sample]) for sample in shared)
        listed = Question(
            "pair",
            f"The table lists every sample that holds {name(k)}. {ask}",
            (both,),
            f"Add up the probabilities of the samples that hold both units: {named}."
            if shared
            else "No sample holds both, so they are never drawn together.",
            rf"\pi_{{kl}} = {added} = {tex(both)}" if shared else r"\pi_{kl} = 0",
            facts,
            units=(k, j),
            tells=(SAMPLES_CHANCES,),
            hint=f"Look for the samples that hold {name(j)} as well.",
            mistakes=(
                product,
                slip(joint[k, k], f"adding up the whole table, which gives the πk of {name(k)}."),
            ),
        )
        yield listed
        if not shared:
            prompt = f"The only samples that hold {name(k)} are: {'; '.join(facts[0][1:])}. {ask}"
            yield listed._replace(prompt=prompt, facts=(), tells=())
    if both:
        given, P = both / joint[k, k], shares(design)[k]
        yield Question(
            "pair",
            f"{capital(name(k))} is in the sample with probability πk = {num(joint[k, k])}. Of the samples that hold it, a share of {num(given)} also hold {name(j)}. {ask}",
            (both,),
            f"Both must happen: {name(k)} is drawn, and then {name(j)} is drawn with it. So the two probabilities are multiplied.",
            rf"\pi_{{kl}} = {tex(joint[k, k])} \times {tex(given)} = {tex(both)}",
            units=(k, j),
            hint=f"Out of all samples, how many hold {name(k)}? And what part of those hold both?",
            mistakes=(
                product,
                slip(P * given, "using P for π. Use the πk that the question gives."),
                slip(
                    given,
                    f"taking for granted that {name(k)} is in the sample. That has a probability too.",
                ),
            ),
        )


def estimate(design: Design, sample: Sample) -> Iterator[Question]:
    """The units go unnamed, since other questions ask which were drawn."""
    all_y = design.population.y
    if all_y is None or not len(sample) or not design.selection.has_pi:
        return
    units = np.unique(sample.units)
    y, pi = all_y[units], design.inclusion().values[units]
    total, P = float((y / pi).sum()), design.population.size[units] / design.population.total_size
    places = ["Sampled unit", *(ordinal(place) for place in range(1, len(units) + 1))]
    mistakes = [
        slip(
            y.sum(), "dropping the weights. Each y stands for 1/πk units, so divide it by its πk."
        ),
        slip(y @ pi, "multiplying by πk. A unit's weight is 1 over its πk."),
        slip(
            len(design.population) * y.mean(),
            "giving every unit the same weight. Each has its own, 1/πk.",
        ),
    ]
    if P.all():
        words = "using P for π. P is only a share of the size, so use the πk in the table."
        mistakes.append(slip((y / P).sum(), words))
    for place, (own, chance) in enumerate(zip(y, pi, strict=True), 1):
        words = f"dropping a weight: the y of the {ordinal(place)} unit was not divided by its πk."
        mistakes.append(slip(total - own / chance + own, words))
    yield Question(
        "estimate",
        "One sample holds these units, each with its value y and its chance πk of being in a sample. Each stands for 1/πk units of the population. What is the estimate of the population's total of y (the Horvitz-Thompson estimate)?",
        (total,),
        "Divide each y by its unit's πk, and add up.",
        rf"\hat Y = {' + '.join(map(frac, map(signed_tex, y), pi))} = {tex(total)}",
        [places, table_row("y", y), table_row("πk", pi)],
        hint="Each unit has a weight of its own, 1 over its πk. Multiply its y by that, and only then add up.",
        mistakes=tuple(mistakes),
        working=[places, table_row("y/πk", y / pi)],
        tells=(counted(len(units), "unit"),),
    )
