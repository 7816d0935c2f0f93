"""Missing answers: where reweighting helps, and where it cannot."""

from collections.abc import Mapping

import numpy as np

import sampling_core as sc
from sampling_core.studies.nonresponse import Repeats, surveys

from ..charts import situations
from ..charts.figure import show_in_columns
from ..charts.monte_carlo import intervals_in_turn
from ..text import figure, percent
from .parts import LessonPart, compared

_N = 300
_SURVEYS = 30
_KINDS = {"E": "Primary", "M": "Middle", "H": "High"}
_RATES = {"E": 0.9, "M": 0.5, "H": 0.3}
_BY_SCORE = (0.4, 0.9)
_SIDES = ["Too low", "About right", "Too high"]


def _show(repeats: Mapping[str, Repeats], truth: float) -> None:
    reach = max(
        float((abs(one.values - truth) + one.half_widths).max()) for one in repeats.values()
    )
    figures = []
    for name, one in repeats.items():
        chart = intervals_in_turn(one.values, one.half_widths, one.covering(truth))
        chart.retitled(f"{name}: {one.missing(truth)} of {_SURVEYS} miss (simulated)")
        chart.axis("y", range=[truth - 1.05 * reach, truth + 1.05 * reach])
        figures.append(chart.axis("x", "Survey").rule("y", truth, "True average"))
    show_in_columns(figures, "lesson", 380)


def parts() -> list[LessonPart]:
    schools = sc.example("california-schools")
    design, kind = sc.design("srs", schools, _N, strata="type"), np.array(schools.table["type"])
    y, chances = design.selection.population_y, np.array([_RATES[one] for one in kind])
    means = {name: y[kind == one].mean() for one, name in _KINDS.items()}
    truth = float(y.mean())
    plain, reweighted = (
        surveys(design, chances, _SURVEYS, 1, by_stratum=flag) for flag in (False, True)
    )
    rates = [percent(rate, 0) for rate in _RATES.values()]
    highs, drawn = int((kind == "H").sum()), (design.allocation or {})["H"]
    answers = round(drawn * _RATES["H"])
    return [
        LessonPart(
            terms=("Response rate",),
            setup=f"We ask {_N} of California's {len(schools):,} schools how many pupils sat the state test, and want the average per school. The three kinds of school are strata, and all schools have about the same chance.\n\n"
            f"Suppose that {rates[0]} of the primary schools answer, {rates[1]} of the middle schools, and {rates[2]} of the high schools. We take the average of the answers that we get.",
            question="How will that compare with the true average?",
            options=_SIDES,
            answer=compared(plain.limit, truth, 0.02),
            task=f"Here are {_SURVEYS} such surveys, each with its 95% interval. See on which side of the truth they lie.",
            try_it=lambda: _show({"The average of the answers": plain}, truth),
            explanation=f"It is **too low**: about {plain.limit:.0f} pupils in the long run, where the truth is {truth:.0f}. The large schools are the ones that answer least, so the answers hold too few of them. "
            f"This is a bias, and the interval knows nothing of it: {plain.missing(truth)} of the {_SURVEYS} intervals miss.",
            situation=lambda: situations.named_bars(
                "Pupils tested in an average school", means, "Pupils", "Kind of school"
            ),
        ),
        LessonPart(
            terms=("Reweighting",),
            setup=f"We know how many schools of each kind there are. Say that {drawn} of the {highs} high schools are drawn, and {answers} answer. "
            f"Then we raise their weight from {highs}/{drawn} = {figure(highs / drawn, 3)} to {highs}/{answers} = {figure(highs / answers, 3)}, so that those {answers} stand for all the high schools. "
            "We do the same in the other two strata.\n\nWithin a kind of school, who answers is a matter of luck.",
            question="How will the estimate compare with the true average now?",
            options=_SIDES,
            answer=compared(reweighted.limit, truth, 0.02),
            task="Both charts use the very same answers. Compare where the intervals lie, and how long they are.",
            try_it=lambda: _show({"Not reweighted": plain, "Reweighted": reweighted}, truth),
            explanation=f"It is **about right**, and the truth is missed by only {reweighted.missing(truth)} of the {_SURVEYS} intervals. Within each stratum the answers are still a random sample, only a smaller one. So work out the standard error as in the lesson on strata, as if only those who answered had been drawn. "
            "That is for a total: for an average, divide both the estimate and its standard error by N.\n\n"
            "Since some answers are always lost, draw more than you need: for 200 answers at a response rate of 80%, draw 200/0.8 = 250.",
            situation=lambda: situations.named_bars(
                "The response rates",
                {name: 100 * _RATES[one] for one, name in _KINDS.items()},
                "Per cent",
                "Kind of school",
            ),
        ),
        _beyond_repair(schools.using(y="api00")),
    ]


def _beyond_repair(schools: sc.Population) -> LessonPart:
    designs = [sc.design("srs", schools, n, strata="type") for n in (_N, 4 * _N)]
    y = designs[0].selection.population_y
    chances, truth = np.where(y < np.median(y), *_BY_SCORE), float(y.mean())
    small, large = (surveys(design, chances, _SURVEYS, 1, by_stratum=True) for design in designs)
    drawn = {
        f"{design.n:,} drawn": one for design, one in zip(designs, (small, large), strict=True)
    }
    return LessonPart(
        setup=f"Now we ask for each school's test score. Schools that did badly are shy: in the lower half, {percent(_BY_SCORE[0], 0)} answer, and in the upper half, {percent(_BY_SCORE[1], 0)}. "
        "That holds for all three kinds of school.\n\nWe reweight within each kind as before. To be safe, we also draw four times as many schools.",
        question="How will the estimate compare with the true average score?",
        options=_SIDES,
        answer=compared(large.limit, truth, 0.02),
        task="Both charts are reweighted. See what the larger sample changes, and what it does not.",
        try_it=lambda: _show(drawn, truth),
        explanation=f"It is **too high**: about {large.limit:.0f} in the long run, where the truth is {truth:.0f}. Reweighting assumes that those who answer are like the rest of their group. "
        "Here they are not, and nothing in the answers shows it. A larger sample only gives a shorter interval around the wrong value. "
        "What helps is to chase the missing answers, or to find groups that go with the score.",
        situation=lambda: situations.named_bars(
            "The response rates",
            {"Lower half": 100 * _BY_SCORE[0], "Upper half": 100 * _BY_SCORE[1]},
            "Per cent",
            "Schools, by score",
        ),
    )
