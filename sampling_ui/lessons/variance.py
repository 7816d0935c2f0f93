"""πkl, and estimating variance."""

from functools import partial

import sampling_core as sc

from ..charts import monte_carlo, situations
from ..charts.figure import Figure
from ..text import figure, percent
from .parts import SYG, LessonPart, compared, exact, maps, pair_map, prepared, sampler, zeros


def parts() -> list[LessonPart]:
    brewer, comb = prepared("book-9", "brewer", 3), prepared("book-9", "systematic", 3)
    towns, n = prepared("mu284", "rao-sampford", 40), brewer.design.n
    fair, unfair = exact(brewer, SYG), exact(comb, SYG)
    joint = brewer.joint().values
    ratio = joint[0, 1] / (joint[0, 0] * joint[1, 1])
    large = sc.simulate(towns.design, 10_000, 1, [SYG]).figures(SYG)
    both = {
        f"Exactly {n} are drawn": brewer,
        "Each tosses its own coin": prepared("book-9", "poisson", n),
    }

    def ladder(result: sc.Simulation, key: str) -> Figure:
        chart = monte_carlo.ladder(result, key)
        so_far = percent(float(result.trace(key).coverage[-1]))
        return chart.axis("x", f"Samples of {result.design.n} (coverage of all so far: {so_far})")

    return [
        LessonPart(
            setup="In the last lesson, each pair had the factor (πk × πl)/πkl, less 1. Where does that come from? "
            "If each unit tossed a coin of its own to decide whether it is in, the chance of two together would be πk × πl.\n\n"
            f"But we draw exactly {n} of these {len(joint)} units, by Brewer's procedure.",
            question="How does a pair's πkl compare with πk × πl?",
            options=["It is smaller", "It is equal", "It is larger"],
            answer=compared(ratio, 1),
            task="Each cell has a pair's πkl divided by πk × πl, so 1 means that the two are equal. Compare the two ways of drawing.",
            try_it=partial(maps, both, over_product=True),
            explanation=f"It is **smaller**: for units 1 and 2 it is {figure(ratio, 2)} times πk × πl, because a unit in the sample takes up one of the {n} places.\n\n"
            "When the sample size is fixed like this, it can be proved that the true variance is a sum over all the pairs in the population. Each adds the difference πk × πl − πkl, times the squared gap between its two pieces.\n\n"
            f"We see a pair only with the chance πkl, so we divide by πkl, just as we divide a unit's y by πk. The difference then becomes (πk × πl)/πkl − 1, which is the factor: here 1/{figure(ratio, 2)} − 1 = {figure(1 / ratio - 1, 2)}. "
            "So the variance estimate is unbiased, as long as every pair can be drawn.",
            situation=lambda: situations.targets(brewer.design, lit=[0, 1]),
        ),
        LessonPart(
            setup=f"With the comb of systematic sampling, {zeros(comb)} pairs of these units can never be drawn together. "
            "We can still work out the Sen-Yates-Grundy variance estimate from the pairs in any sample that we get.",
            question="On average, what will it give?",
            options=["Too little", "The true variance", "Too much"],
            answer=compared(unfair["exact_variance_mean"], unfair["exact_sd"] ** 2),
            task="Add many samples. The solid line is the average of their variance estimates so far: see whether it reaches the true variance.",
            try_it=sampler(
                [brewer, comb],
                monte_carlo.running_variance,
                ["Brewer's procedure", "The comb"],
                [SYG],
            ),
            explanation=f"It gives **too little**: {figure(unfair['exact_variance_mean'], 3)} on average, where the true variance is {figure(unfair['exact_sd'] ** 2, 3)} (both exact). "
            "The pairs that never meet add to the true variance, but no sample can report them. Here the formula can even come out negative, which a true variance never is. So a systematic sample cannot measure its own error without bias. "
            f"Under Brewer's procedure every pair can meet, and the average is {figure(fair['exact_variance_mean'], 3)}, which is its true variance.",
            situation=partial(pair_map, comb),
        ),
        LessonPart(
            terms=("Coverage",),
            setup=f"Under Brewer's procedure, both the estimate and its variance estimate are unbiased. From a sample of {n} units we make a 95% confidence interval, as in the last lesson.",
            question="Is its coverage sure to be 95%?",
            options=["Yes, since both are unbiased", "No, that is only an approximation"],
            answer=int(abs(fair["exact_coverage"] - 0.95) > 1e-6),
            task=f"Add some thousands of samples, and read the coverage under each chart. For the first chart we draw {n} of the nine units, and for the second {towns.design.n} of Sweden's towns.",
            try_it=sampler([brewer, towns], ladder, estimators=[SYG]),
            explanation=f"**No.** The multiplier assumes that the estimates form a bell-shaped heap, which takes more than a few units. With {n} units the exact coverage is {percent(fair['exact_coverage'])}, and the intervals differ wildly in length. "
            f"With {towns.design.n} towns it is about {percent(large['coverage'], 0)} (simulated).",
            situation=lambda: situations.with_sample(
                brewer.design.population, brewer.sample(1).units.tolist()
            ),
        ),
    ]
