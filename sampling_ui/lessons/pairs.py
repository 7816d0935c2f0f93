"""Lessons 3, 4 and 5: systematic sampling, Jessen's tableau, and what πkl is for."""

import math
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.notation import braces
from sampling_core.steps import Ruler, Tableau
from sampling_core.studies.pairs import zero_count

from .. import widgets
from ..bench import Bench
from ..charts import monte_carlo
from ..charts.figure import Figure
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..text import figure, percent
from ..views.probabilities import show_joint
from .parts import Round, bench, compared, exact, nearest, sampler, stepper

SYG = "horvitz-thompson/sen-yates-grundy"


def _maps(benches: dict[str, Bench], form: str = "joint") -> None:
    name = widgets.switch("Design", f"lesson map {list(benches)}", {name: name for name in benches})
    with st.columns([3, 2])[0]:
        show_joint(benches[name], form, by_size=False, key="lesson", height=360)


def _zeros(one: Bench) -> int:
    return zero_count(one.joint().values)


def systematic() -> list[Round]:
    fixed, shuffled = bench("book-9", "systematic", 3), bench("book-9", "random-systematic", 3)
    design, N = fixed.design, len(fixed.design.population)
    ruler = next(step for step in fixed.sample(1).steps if isinstance(step, Ruler))
    possible, every, pairs = len(design.sample_space()), math.comb(N, design.n), math.comb(N, 2)
    counts = (possible, every // 2, every)

    def slide() -> None:
        start = widgets.slider(
            "The random number that places the comb",
            "lesson start",
            0.0,
            0.99,
            0.1,
            0.01,
            width=480,
        )
        steps = design.draw(uniforms=[start]).steps[:-1]
        show_step(steps[-1], Scene.after(design.population, steps), "lesson")

    return [
        Round(
            ("Skip", "Design"),
            f"Lay {N} units end to end, each as long as its size, and drop a comb with {design.n} teeth on them. The teeth are {figure(ruler.skip)} apart, and one random number places the first. "
            "A unit's chance of being hit is its length over the skip, which is exactly nP.",
            f"There are {every} sets of {design.n} units. How many of them can this comb select?",
            [str(count) for count in counts],
            nearest(possible, counts),
            "Slide the comb from one end to the other, and count how often the sample changes.",
            slide,
            f"Only **{possible}**. The sample changes only when a tooth crosses a boundary, so there are never more samples than units. Every unit has the right chance, yet almost all samples are impossible.",
        ),
        Round(
            ("Joint probability πkl",),
            f"Units 1 and 2 are neighbours, and together only {figure(ruler.edges[2])} long.",
            "What is the chance that both are in the sample?",
            ["Zero", "Small, but above zero", "The product of their two πk"],
            0 if fixed.joint().values[0, 1] == 0 else 1,
            "Find the pair on the map. Then shuffle the list before dropping the comb.",
            partial(_maps, {"In a fixed order": fixed, "Shuffled first": shuffled}),
            f"**Zero**: two teeth cannot fit into less than one skip. In all, {_zeros(fixed)} of the {pairs} pairs never meet. Shuffling first leaves {_zeros(shuffled)}. "
            "The estimate of the total is still unbiased. But no sample can show how two such units differ, so no estimate of its *variance* can be unbiased.",
        ),
    ]


def tableau() -> list[Round]:
    greedy, sharing = bench("book-4", "jessen-2", 2), bench("book-4", "jessen-3", 2)
    sheet = next(step for step in greedy.sample(1).steps if isinstance(step, Tableau))
    pi, first = sheet.entries[0], sheet.decrements[0]
    amounts = sorted(pi[1:].tolist())
    listed = ", ".join(
        f"{braces(str(unit + 1) for unit in sample)} with {figure(p)}"
        for sample, p in greedy.design.sample_space().items()
    )
    pairs = math.comb(len(pi), 2)

    def both() -> None:
        if (
            widgets.switch(
                "Show",
                "lesson jessen",
                {"steps": "The tableau of Method 3", "maps": "The πkl of both"},
            )
            == "steps"
        ):
            stepper(sharing)
        else:
            _maps({"Method 2": greedy, "Method 3": sharing})

    return [
        Round(
            ("Decrement",),
            f"A design can be built by hand. Think of the targets {', '.join(map(figure, pi))} as debts, and of probability 1 as the money to pay them. "
            "Giving some probability to a sample pays that much to each unit in it. Jessen starts with the two units that are owed most.",
            "What is the most that the sample {3, 4} can be given?",
            [figure(amount) for amount in amounts],
            nearest(first, amounts),
            "Step through the tableau. The boxed entry is the one that sets each limit.",
            partial(stepper, greedy),
            f"**{figure(first)}**, for then unit 3 is paid in full. There is a second limit: enough must be left to pay each unit *outside* the sample. "
            f"After {len(sheet.decrements)} rows every debt is paid, and the design is {listed}.",
        ),
        Round(
            (),
            "Method 3 is less greedy. Each row shares its probability equally among all the samples that are still possible. The targets are the same.",
            "Will the two methods have the same πkl?",
            ["Yes: the πk decide the πkl", "No: the same πk allow many designs"],
            int(abs(greedy.joint().values - sharing.joint().values).max() > 1e-9),
            "Step through Method 3, then compare the two maps.",
            both,
            f"**No.** Under Method 2, {_zeros(greedy)} of the {pairs} pairs never meet; under Method 3, {_zeros(sharing)}. The πk fix only the row sums of the map. "
            "That freedom is why there are fifty procedures: they agree on πk, and differ in πkl.",
        ),
    ]


def variance() -> list[Round]:
    sampford, comb, towns = (
        bench("book-9", "rao-sampford", 3),
        bench("book-9", "systematic", 3),
        bench("mu284", "rao-sampford", 40),
    )
    fair, unfair = exact(sampford, SYG), exact(comb, SYG)
    joint = sampford.joint().values
    ratio = joint[0, 1] / (joint[0, 0] * joint[1, 1])
    large = sc.simulate(towns.design, 4_000, 1, [SYG]).figures(SYG)

    def variances(title: str, result: sc.Simulation) -> Figure:
        return monte_carlo.running_variance(result, SYG).retitled(title)

    ladders = [(one, SYG, partial(monte_carlo.ladder, key=SYG)) for one in (sampford, towns)]
    return [
        Round(
            ("Sen-Yates-Grundy estimator",),
            "The variance of an estimate depends on which units tend to come together. If units were drawn independently, πkl would be πk times πl. "
            f"Here we draw exactly {sampford.design.n} of {len(joint)} units by the Rao-Sampford procedure.",
            "How does πkl compare with that product?",
            ["It is smaller", "It is equal", "It is larger"],
            compared(ratio, 1),
            "The map shows πkl over the product. Compare a design of fixed size with independent draws.",
            partial(
                _maps,
                {"Rao-Sampford": sampford, "Independent (Poisson)": bench("book-9", "poisson", 3)},
                "ratio",
            ),
            f"**Smaller**: for units 1 and 2 it is {figure(ratio, 2)} of the product, because a unit in the sample takes up one of the places. "
            "The variance is the sum over pairs of that shortfall, πkπl − πkl, times the squared difference between their y/π. Sen, Yates and Grundy estimate it from the pairs in the sample, dividing each by its πkl.",
        ),
        Round(
            ("Bias",),
            f"Under systematic sampling, {_zeros(comb)} pairs of these units never meet. The formula can still be worked out for every sample.",
            "What will it give, on average?",
            ["Too little", "The true variance", "Too much"],
            compared(unfair["exact_variance_mean"], unfair["exact_sd"] ** 2),
            "Run both, and see whether the mean variance estimate reaches the dashed line.",
            partial(
                sampler,
                [
                    (sampford, SYG, partial(variances, "Rao-Sampford")),
                    (comb, SYG, partial(variances, "Systematic")),
                ],
            ),
            f"**Too little**: exactly {figure(unfair['exact_variance_mean'])}, where the true variance is {figure(unfair['exact_sd'] ** 2)}. The pairs that never meet add to the variance, but no sample can report them. "
            f"Under Rao-Sampford every pair can meet, and the mean is {figure(fair['exact_variance_mean'])}: the true variance.",
        ),
        Round(
            ("Coverage",),
            f"With an unbiased estimate and an unbiased variance estimate, we make a 95% confidence interval from a sample of {sampford.design.n}.",
            "Is it sure to cover the true total in 95% of samples?",
            ["Yes, since both are unbiased", "No, that is only an approximation"],
            int(abs(fair["exact_coverage"] - 0.95) > 1e-6),
            f"Count the misses. On the left n is {sampford.design.n}; on the right it is {towns.design.n}, from MU284.",
            partial(sampler, ladders),
            f"**No.** The interval assumes that the estimate is close to normal. The small sample's exact coverage is {percent(fair['exact_coverage'])}, and its intervals differ wildly in length. "
            f"With n = {towns.design.n}, simulation gives {percent(large['coverage'])} ± {percent(large['coverage_se'])}.",
        ),
    ]
