"""Lesson 5: πkl, and estimating variance."""

from functools import partial

import sampling_core as sc

from ..charts import monte_carlo, situations
from ..charts.figure import Figure
from ..charts.heatmaps import Layout, heatmap
from ..server.design_cache import CachedDesign
from ..text import figure, percent
from .parts import SYG, LessonPart, compared, exact, maps, prepared, sampler, zeros


def parts() -> list[LessonPart]:
    sampford = prepared("book-9", "rao-sampford", 3)
    comb = prepared("book-9", "systematic", 3)
    towns = prepared("mu284", "rao-sampford", 40)
    fair, unfair = exact(sampford, SYG), exact(comb, SYG)
    joint = sampford.joint().values
    ratio = joint[0, 1] / (joint[0, 0] * joint[1, 1])
    large = sc.simulate(towns.design, 4_000, 1, [SYG]).figures(SYG)

    return [
        LessonPart(
            terms=("Sen-Yates-Grundy estimator",),
            setup="The variance of an estimate depends on which units tend to come together. If units were drawn independently, πkl would be πk times πl. "
            f"Here we draw exactly {sampford.design.n} of {len(joint)} units by the Rao-Sampford procedure.",
            question="How does πkl compare with that product?",
            options=["It is smaller", "It is equal", "It is larger"],
            answer=compared(ratio, 1),
            task="The map shows πkl over the product. Compare a design of fixed size with independent draws.",
            try_it=partial(
                maps,
                {
                    "Rao-Sampford": sampford,
                    "Independent (Poisson)": prepared("book-9", "poisson", 3),
                },
                "ratio",
            ),
            explanation=f"**Smaller**: for units 1 and 2 it is {figure(ratio, 2)} of the product, because a unit in the sample takes up one of the places. "
            "The variance is the sum over pairs of that shortfall, πkπl − πkl, times the squared difference between their y/π. Sen, Yates and Grundy estimate it from the pairs in the sample, dividing each by its πkl.",
            situation=lambda: situations.targets(sampford.design, lit=[0, 1]),
        ),
        LessonPart(
            setup=f"Under systematic sampling, {zeros(comb)} pairs of these units never meet. The formula can still be worked out for every sample.",
            question="What will it give, on average?",
            options=["Too little", "The true variance", "Too much"],
            answer=compared(unfair["exact_variance_mean"], unfair["exact_sd"] ** 2),
            task="Run both, and see whether the mean variance estimate reaches the true variance.",
            try_it=sampler(
                [sampford, comb], monte_carlo.running_variance, ["Rao-Sampford", "Systematic"], SYG
            ),
            explanation=f"**Too little**: exactly {figure(unfair['exact_variance_mean'])}, where the true variance is {figure(unfair['exact_sd'] ** 2)}. The pairs that never meet add to the variance, but no sample can report them. "
            f"Under Rao-Sampford every pair can meet, and the mean is {figure(fair['exact_variance_mean'])}: the true variance.",
            situation=lambda: _never_meeting(comb),
        ),
        LessonPart(
            terms=("Coverage",),
            setup=f"With an unbiased estimate and an unbiased variance estimate, we make a 95% confidence interval from a sample of {sampford.design.n}.",
            question="Is it sure to cover the true total in 95% of samples?",
            options=["Yes, since both are unbiased", "No, that is only an approximation"],
            answer=int(abs(fair["exact_coverage"] - 0.95) > 1e-6),
            task=f"Count the misses. On the left n is {sampford.design.n}; on the right it is {towns.design.n}, from MU284.",
            try_it=sampler([sampford, towns], monte_carlo.ladder, estimator=SYG),
            explanation=f"**No.** The interval assumes that the estimate is close to normal. The small sample's exact coverage is {percent(fair['exact_coverage'])}, and its intervals differ wildly in length. "
            f"With n = {towns.design.n}, simulation gives {percent(large['coverage'])} ± {percent(large['coverage_se'])}.",
            situation=lambda: situations.with_sample(
                sampford.design.population, sampford.sample(1).units.tolist()
            ),
        ),
    ]


def _never_meeting(comb: CachedDesign) -> Figure:
    layout = Layout.of(comb.design.population, by_size=False)
    joint = layout.cut(comb.joint().values)
    return heatmap("Each pair's exact chance πkl", layout, joint, zeros=joint == 0)
