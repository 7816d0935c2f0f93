"""An estimate, its standard error and its interval, by hand."""

from functools import partial

import numpy as np

import sampling_core as sc
from sampling_core.estimators.intervals import reach_of
from sampling_core.estimators.variances.formulas import hajek_centre
from sampling_core.inference.working.kinds import variance_terms
from sampling_core.numerics.notation import listing

from ..charts import situations
from ..charts.figure import Figure
from ..layout import widgets
from ..text import figure
from .parts import LessonPart, about, compared, nearest, worked

_FARMS = sc.Population([20, 25, 40, 50, 80, 85], [9, 11, 22, 24, 44, 40], labels=list("ABCDEF"))
_DRAWN = [1, 3, 4]
_FREEDOM = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 60)


def parts() -> list[LessonPart]:
    design = sc.design("brewer", _FARMS, len(_DRAWN))
    found, names = design.estimate(_DRAWN), _FARMS.labels_of(_DRAWN)
    pi, y, pieces = design.target[_DRAWN], design.selection.y[_DRAWN], found.terms
    totals = [float(y.sum()), found.total, float(y.mean() * len(_FARMS))]
    terms = variance_terms(found.steps)
    pairs = [name for name, _ in terms[0].terms]
    largest = int(np.argmax([term.value for term in terms]))
    error, (low, high) = found.variance**0.5, found.interval()
    multiplier, multipliers = (high - low) / 2 / error, (1, 2, 4)
    truth = design.selection.true_total
    rough, left_out = design.estimate(_DRAWN, variance="hajek"), 1 - pi
    centre = " + ".join(f"{q:g} × {t:g}" for q, t in zip(left_out, pieces, strict=True))
    towns = sc.design("rao-sampford", sc.example("mu284"), 40)
    sample = towns.draw(1)
    with_pairs, without = (
        towns.estimate(sample, variance=key).variance ** 0.5 for key in (None, "hajek")
    )
    show = partial(worked, "farms", found)

    def drawn_pieces(title: str) -> Figure:
        farms = dict(zip(names, pieces, strict=True))
        return situations.named_bars(title, farms, "Piece y/πk", "Farm")

    def interval() -> None:
        table = [["Student's t", *(f"{reach_of(df):.3f}" for df in _FREEDOM), "1.96"]]
        widgets.table(["Degrees of freedom", *_FREEDOM, "Very many"], table, "lab-compact")
        show(3, 4, 5)

    def listed(values: np.ndarray) -> str:
        return listing(list(map(figure, values)))

    return [
        LessonPart(
            terms=("Confidence interval",),
            setup="So far we judged an estimate by drawing thousands of samples. A real survey has only one, and must judge its error from that. "
            "This lesson goes from one sample to a confidence interval, by hand.\n\n"
            f"We drew {len(names)} of {len(_FARMS)} farms by Brewer's procedure, and got {listing(names)}. Their chances πk were {listed(pi)}, "
            f"and their harvests y are {listed(y)} tonnes.",
            question="What is the estimate of the total harvest?",
            options=[f"{figure(total)} tonnes" for total in totals],
            answer=nearest(found.total, totals),
            task="Press “Next step”, and watch each farm's y being stretched by its weight w into a *piece* of the estimate. The estimate of the total is written Ŷ.",
            try_it=partial(show, 1),
            explanation=f"It is **{figure(found.total)} tonnes**. Each farm's y over its πk is its *piece* of the estimate: {listed(pieces)}. "
            "The pieces are much more alike than the harvests were. That is the aim of chances by size, and the next part builds on it.",
            situation=lambda: situations.unit_values(
                "Each farm's chance πk",
                _FARMS,
                design.target,
                "Not drawn",
                lit=_DRAWN,
                lit_name="Drawn",
            ).axis("x", "Farm"),
        ),
        LessonPart(
            terms=("Variance estimate",),
            later_terms=("Sen-Yates-Grundy estimator",),
            setup=f"The three pieces are {listed(pieces)}. If every farm in the population had the same piece, every sample would give the same estimate, and there would be no error. "
            "So the gaps between the pieces tell us how large the error is.\n\nWe compare them two at a time. Each pair adds one term to the variance estimate.",
            question="Which pair will add most?",
            options=pairs,
            answer=largest,
            task="Step through the pairs. In the formula, V̂ is the variance estimate, t is a piece, and the Σ says to add up over all pairs of units k and l, each pair once. The grid has every pair's πkl.",
            try_it=partial(show, 2, 3),
            explanation=f"It is **{pairs[largest]}**, whose gap is the widest. Each gap is squared, and then multiplied by a factor that comes from the pair's πkl, which is what the grid is for. "
            "The factors differ, so in another sample a narrower gap may add most. The next lesson says where they come from. "
            f"The three terms add up to {figure(found.variance)}, whose square root is the standard error, **{figure(error)} tonnes**.",
            situation=lambda: drawn_pieces("The three pieces"),
        ),
        LessonPart(
            terms=("Degrees of freedom", "Student's t"),
            later_terms=("Margin of error",),
            setup=f"Our estimate is {figure(found.total)} tonnes, with a standard error of {figure(error)}. A 95% confidence interval reaches some number of standard errors to each side of the estimate.\n\n"
            f"But this standard error was itself worked out from only {len(names)} farms, so it may be far too small.",
            question="How many standard errors must the interval reach, each way?",
            options=about(multipliers),
            answer=nearest(multiplier, multipliers),
            task="Find the multiplier in the table. (Between two entries, take the larger multiplier.) Then step to the interval, and to the truth. The name “Student's t” has nothing to do with the t that stood for a piece.",
            try_it=interval,
            explanation=f"It must reach **{figure(multiplier)}** standard errors: {figure(found.total)} ± {figure(multiplier)} × {figure(error)}, which is {figure(low)} to {figure(high)}. "
            f"The true total, {figure(truth)}, is {'inside' if low <= truth <= high else 'outside'} it. The larger the sample, the nearer the multiplier comes to 1.96.",
            situation=lambda: drawn_pieces("All that we know of the error: three pieces"),
        ),
        LessonPart(
            terms=("Hájek's formula",),
            setup="Where did the πkl come from? A computer worked them out, from all the ways in which the procedure can go. Each procedure's page shows them under “Probabilities”, and in the app you can give it any sizes.\n\n"
            f"With only a calculator, use Hájek's formula, which needs just the πk. Our farms' chances of being left out, 1 − πk, were {listed(left_out)}. "
            f"So the centre of the pieces is ({centre})/{figure(left_out.sum())} = {figure(hajek_centre(pieces[None], left_out[None])[0])}.",
            question=f"With the πkl, the standard error was {figure(error)}. What will this formula give?",
            options=["Much less", "Roughly the same", "Much more"],
            answer=compared(rough.variance**0.5, error, 0.2),
            task="Step through. Now each farm adds one term, and not each pair. The centre is written t*, and the s under the Σ means “over the sample”.",
            try_it=partial(worked, "farms, roughly", rough, 2, 3),
            explanation=f"It gives **roughly the same**, {figure(rough.variance**0.5)}. It is an approximation, and a rough one for three farms. "
            f"For one πps sample of {towns.n} of Sweden's towns, the two standard errors are {with_pairs:,.0f} and {without:,.0f}. "
            "For a simple random sample, the two ways give the very same number. Hájek's formula does not suit systematic sampling, where no formula can be relied on.",
            situation=lambda: drawn_pieces("The same three pieces"),
        ),
    ]
