"""How large a simple random sample must be, for a proportion and for a total."""

import numpy as np

import sampling_core as sc
from sampling_core.numerics.notation import frac, tex
from sampling_core.planning.strategies import SAMPFORD
from sampling_core.practice.by_hand.planning import MORE_FOR_T, SMALL, TextbookSize

from ..charts import colours, situations
from ..charts.figure import Figure
from ..layout import output, widgets
from ..text import figure
from .parts import LessonPart, about, effect_of, nearest, nearest_ratio, one_of, prepared, stated
from .state import Controls

_MARGIN = 0.05
_EARLIER = 40
"""The sample size of the survey that the design effect is taken from."""
_PLACES = (500, 2_000, 20_000, 2_000_000)


def parts() -> list[LessonPart]:
    return [_proportion(), _population(), _total(), _by_size()]


def _curve(
    title: str, axis: str, x: np.ndarray, sizes: list[int], now: tuple[float, int]
) -> Figure:
    chart = Figure(title, axis, "Sample size").axis("y", rangemode="tozero", exponentformat="none")
    chart.line("Sample size", x, sizes, colours.ACTUAL, showlegend=False)
    chart.dots("Now", [now[0]], [now[1]], colours.SELECTED, size=16, showlegend=False)
    return chart.say(f"<b>{now[1]:,}</b>", now[0], now[1], yshift=20, xshift=14)


def _proportion() -> LessonPart:
    wide, narrow = (
        TextbookSize.of_a_proportion(0.5, margin).n for margin in (_MARGIN, _MARGIN / 2)
    )
    factors, points = (1.4, 2, 4), np.arange(2, 10.1, 0.25)

    def explore() -> None:
        with output.controls():
            margin = widgets.slider("Margin, in points", Controls.margin, 2.0, 10.0, 0.5, width=300)
            p = (
                widgets.slider("Expected share of yes, %", Controls.share, 5, 95, 5, width=300)
                / 100
            )
        size = TextbookSize.of_a_proportion(p, margin / 100)
        worked = frac(rf"1.96^2 \times {p:g} \times {1 - p:g}", f"{margin / 100:g}^2")
        output.formula(
            rf"n_0 = \frac{{1.96^2 \times p \times (1 - p)}}{{e^2}} = {worked} = {tex(size.first, 5)}"
        )
        sizes = [TextbookSize.of_a_proportion(p, point / 100).n for point in points]
        _curve(
            "The sample size, rounded up",
            "Margin of error, in points",
            points,
            sizes,
            (margin, size.n),
        ).show("lesson", 240)

    return LessonPart(
        terms=("Percentage point",),
        setup="Before a survey, we choose the margin of error that we can live with, and ask how large a sample it takes.\n\n"
        f"A poll asks a yes-or-no question of a simple random sample, in a large country. About half will say yes. With {wide} people, "
        f"the margin of error is {100 * _MARGIN:g} percentage points. The client wants half that margin.",
        question="How many times as many people must we ask?",
        options=[f"{factor:g} times" for factor in factors],
        answer=nearest(narrow / wide, factors),
        task="Halve the margin. Then change the share of yes. In the formula, p is that share, e is the margin as a decimal, and n₀ is the sample size.",
        try_it=explore,
        explanation=f"It takes **{narrow / wide:.0f} times** as many: {narrow:,}. The standard error of a proportion p is √(p(1 − p)/n), and the margin e is 1.96 times that. "
        "Solving for n gives the formula, in which the margin is squared. The size is greatest at p = 0.5, so use that if you have no idea what to expect.",
        situation=lambda: situations.named_bars(
            "The answers that we expect", {"Yes": 50, "No": 50}, "Per cent"
        ),
    )


def _population() -> LessonPart:
    sizes = {N: TextbookSize.of_a_proportion(0.5, _MARGIN, N) for N in _PLACES}
    town, country, factors = _PLACES[1], _PLACES[-1], (1.2, 30, 1_000)
    growth = sizes[country].n / sizes[town].n

    def explore() -> None:
        N = widgets.switch("Population", Controls.inhabitants, {N: f"N = {N:,}" for N in _PLACES})
        output.formula(
            rf"n = \frac{{n_0}}{{1 + n_0/N}} = {sizes[N].correction_tex} = {tex(sizes[N].corrected)}"
        )
        title = f"The sample that gives a margin of {100 * _MARGIN:g} points, rounded up"
        needed = {f"N = {N:,}": size.n for N, size in sizes.items()}
        situations.named_bars(title, needed, "Sample size").show("lesson", 260)

    return LessonPart(
        later_terms=("Finite population correction",),
        setup=f"We hold the same poll in a town of {town:,} people, and in a country of {country:,}. "
        f"Both need a margin of {100 * _MARGIN:g} points. For an endless population, the last part gave n₀ = {figure(sizes[town].first)}.",
        question="How many times as large must the country's sample be, against the town's?",
        options=[f"About {factor:,g} times" for factor in factors],
        answer=nearest_ratio(growth, factors),
        task="Try each population size N, and see what the formula does to n₀.",
        try_it=explore,
        explanation=f"Only **{figure(growth, 2)} times**: {sizes[country].n} against {sizes[town].n}. A spoonful of soup tells you as much about a large pot as about a small one, if it is well stirred. "
        "The population's size matters only when the sample is a good part of it. Then dividing n₀ by 1 + n₀/N gives the saving. "
        f"One last correction: a real interval uses Student's t, which is larger than 1.96. That costs up to {MORE_FOR_T} more units, so add {MORE_FOR_T} if n comes out below {SMALL}.",
        situation=lambda: situations.named_bars(
            "The two populations, in thousands",
            {"Town": town / 1000, "Country": country / 1000},
            "People",
        ),
    )


def _needed(y: np.ndarray, share: float = _MARGIN) -> TextbookSize:
    """For a margin that is this share of the total."""
    return TextbookSize(float(y.std(ddof=1)), share * float(y.mean()), len(y))


def _total() -> LessonPart:
    towns = sc.example("mu284")
    ys = {"Tax revenue": np.asarray(towns.y), "Council seats": np.asarray(towns.using(y="S82").y)}
    N, percents = len(towns), np.arange(2, 10.1, 0.25)

    def explore() -> None:
        with output.controls():
            y = one_of("Variable", Controls.population, ys)
            margin = widgets.slider(
                "Margin, as % of the total", Controls.margin.of("total"), 2.0, 10.0, 0.5, width=300
            )
        size = _needed(y, margin / 100)
        worked = frac(rf"1.96 \times {N} \times {tex(size.spread)}", N * size.margin)
        output.formula(
            rf"n_0 = \left(\frac{{1.96 \times N \times S}}{{E}}\right)^2 = \left({worked}\right)^2 = {tex(size.first)}, \quad "
            rf"n = \frac{{n_0}}{{1 + n_0/N}} = {tex(size.corrected)}"
        )
        sizes = [_needed(y, one / 100).n for one in percents]
        title = "The sample size, rounded up"
        if size.n < SMALL:
            title += f". It is below {SMALL}, so add {MORE_FOR_T} and draw {size.n + MORE_FOR_T}"
        chart = _curve(
            title, "Margin of error, as % of the total", percents, sizes, (margin, size.n)
        )
        chart.axis("y", range=[0, 1.25 * N]).show("lesson", 240)

    revenue, seats = map(_needed, ys.values())
    choices, (many, few) = (20, 100, 270), (y.std(ddof=1) / y.mean() for y in ys.values())
    return LessonPart(
        setup=f"Now we want a total over Sweden's {N} towns, with a margin of {_MARGIN:.0%} of that total. We need a guess at S, the standard deviation of y: the square root of the variance among the towns, or how far one town's y typically lies from the average. Last year's figures will do.\n\n"
        f"For the number of council seats, S is {figure(few, 2)} times the average, and a simple random sample of {seats.n} towns is enough. For tax revenue, S is {figure(many, 2)} times the average.",
        question="How many towns does it take for the tax revenue?",
        options=about(choices),
        answer=nearest(revenue.n, choices),
        task="Switch between the two variables. In the formula, E is the margin that we want for the total, in seats or in millions of kronor.",
        try_it=explore,
        explanation=f"It takes **{revenue.n}**, which is nearly all of them. The more y varies, the larger the sample, and a few cities make revenue vary hugely. "
        "Simple random sampling is a poor way to estimate such a total, so the next part tries chances by size.",
        situation=lambda: situations.unit_values(
            "Each town's tax revenue, in millions of kronor",
            towns,
            np.asarray(towns.y),
            "Tax revenue",
        ),
    )


def _by_size() -> LessonPart:
    towns, choices = sc.example("mu284"), (20, 100, 250)
    plain = _needed(np.asarray(towns.y))
    earlier = prepared("mu284", SAMPFORD, _EARLIER)
    # Rounded as it is shown, so that a reader can redo the sum.
    effect = float(figure(effect_of(earlier).value, 1))
    sizes = {one: plain.with_design_effect(one) for one in (effect, 0.01, 0.1, 1)}
    guess = sizes[effect].n + MORE_FOR_T
    really = effect_of(prepared("mu284", SAMPFORD, guess))
    searched = sc.sample_size(SAMPFORD, towns, margin=_MARGIN)

    def explore() -> None:
        chosen = widgets.switch(
            "Design effect", Controls.effect, {one: f"Design effect {one:g}" for one in sizes}
        )
        size = sizes[chosen]
        output.formula(
            rf"n_0 = {tex(plain.first)} \times {chosen:g} = {tex(size.first)}, \quad "
            rf"n = {size.correction_tex} = {tex(size.corrected)}"
        )
        needed = {f"{one:g}": own.n for one, own in sizes.items()}
        title = "The sample size, rounded up"
        situations.named_bars(title, needed, "Sample size", "Design effect").show("lesson", 240)

    return LessonPart(
        setup=f"For the tax revenue by simple random sampling, the last part gave n₀ = {plain.first:,.0f}, and so {plain.n} towns. "
        "For another way of drawing, multiply n₀ by its design effect, and then correct for N as before.\n\n"
        f"An earlier survey drew {_EARLIER} towns with chances by size, and had a design effect of {effect:g}.",
        question="How many towns does it take with chances by size?",
        options=about(choices),
        answer=nearest(guess, choices),
        task="Try each design effect. At 1, the way of drawing is no better than simple random sampling.",
        try_it=explore,
        explanation=f"The formula gives {sizes[effect].n}. That is below {SMALL}, so we add {MORE_FOR_T}, and get **a first guess of {guess}** towns.\n\n"
        f"It is only a guess, because a design effect changes with n. With {guess} towns it is really {stated(really)}, and a computer that tries each n finds that {searched:d} are needed. "
        "So take the design effect from a survey of about the size that you expect. If your n comes out much smaller than that survey's, check it by such a search, which the app makes on its page “Plan a survey”.",
        situation=lambda: situations.targets(earlier.design).retitled(
            "The towns' chances in the earlier survey"
        ),
    )
