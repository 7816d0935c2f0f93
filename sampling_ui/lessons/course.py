"""The lessons, in the order in which they are taught."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from sampling_core.practice.by_hand import drawing, estimating, planning
from sampling_core.practice.surveys import two_stages
from sampling_core.practice.topics import Maker

from ..server.caches import studied
from . import (
    balance,
    before_y,
    brewers_repair,
    clusters,
    how_large,
    missing_answers,
    permanent_numbers,
    ratio_and_regression,
    rejective,
    standard_error,
    strata,
    strategy,
    systematic,
    tableau,
    variance,
    why_unequal,
)
from .parts import LessonPart


class Lesson(NamedTuple):
    title: str
    """In plain words, since the map shows it before the lesson. A name from the literature may follow in brackets."""
    parts: Callable[[], list[LessonPart]]
    exercise: Maker
    moral: str
    practice: str = ""
    """The key of a procedure or a topic that the lesson teaches, to practise afterwards."""

    @property
    def to_remember(self) -> str:
        return f"**To remember.** {self.moral}"


# The numbers are those of links and of the browser's record of lessons done, and so never change.
LESSONS = {
    1: Lesson(
        "Why give some units a better chance?",
        why_unequal.parts,
        estimating.total_by_size,
        "Weights of 1/πk make the estimate unbiased, as long as every unit has some chance. If y is roughly proportional to size, chances by size also make it precise.",
        "weights",
    ),
    2: Lesson(
        "Getting the chances right",
        brewers_repair.parts,
        drawing.brewer,
        "The chance at one draw is not the chance of being in the sample. A πps procedure bends the first to get the second right.",
        "brewer",
    ),
    3: Lesson(
        "Drawing with a comb (systematic sampling)",
        systematic.parts,
        drawing.comb,
        "The comb is simple, exactly πps, and often precise. But many pairs of units can never be drawn together.",
        "systematic",
    ),
    4: Lesson(
        "Listing the samples by hand",
        tableau.parts,
        drawing.tableau,
        "A design is a list of samples with their probabilities, and many different lists have the same πk.",
        "jessen-2",
    ),
    14: Lesson(
        "How far off are we? (the standard error)",
        standard_error.parts,
        estimating.standard_error,
        "The πk give the estimate. The πkl give its standard error, or Hájek's formula does without them. Student's t turns that into an interval.",
        "standard-error",
    ),
    5: Lesson(
        "When the stated error can be trusted",
        variance.parts,
        drawing.pairs_in_a_list,
        "An unbiased total needs every πk above zero. An unbiased variance estimate needs every πkl above zero.",
    ),
    16: Lesson(
        "How large a sample?",
        how_large.parts,
        planning.sample_size,
        "The sample size depends on the margin that you want, and on how much y varies. If the margin is in points, or is a share of the total, the number of units in the population matters only when it is small.",
        "sample-size",
    ),
    6: Lesson(
        "Starting again (rejective sampling)",
        rejective.parts,
        drawing.rejective,
        "Only the design matters to the estimate. Among equivalent procedures, use the easiest.",
        "rao-sampford",
    ),
    15: Lesson(
        "Using a known total (ratio and regression)",
        ratio_and_regression.parts,
        estimating.ratio_and_regression,
        "A known total can correct a lopsided sample. Use the ratio estimator if y is proportional to size, and the regression estimator if y follows any straight line.",
        "ratio",
    ),
    7: Lesson(
        "A number for each unit (Poisson sampling)",
        permanent_numbers.parts,
        drawing.poisson,
        "Give each unit a random number of its own, and you can decide how much two samples overlap, while each still has its own chances.",
        "sequential-poisson",
    ),
    8: Lesson(
        "Choosing how to draw and how to estimate",
        strategy.parts,
        planning.strategies,
        "Choose the way of drawing and the estimator together: first by what the survey needs, and then by the variance.",
        "q-sampling",
    ),
    9: Lesson(
        "Sampling from every group (strata)",
        strata.parts,
        estimating.stratified,
        "Make strata whose units are alike in y, put the sample where y varies most, and give each stratum its own weight.",
        "allocation",
    ),
    10: Lesson(
        "Sampling only some groups (clusters)",
        clusters.parts,
        two_stages,
        "Clusters save travel and cost precision. Draw many of them, by size, and take a few units in each.",
        "stages",
    ),
    17: Lesson(
        "When some do not answer",
        missing_answers.parts,
        estimating.missing_answers,
        "Reweighting mends what the groups explain. If those who answer differ from the rest of their own group, the bias stays, and a larger sample does not help.",
    ),
    11: Lesson(
        "Choosing before the answers are known",
        before_y.parts,
        planning.tiny_size,
        "Choose the strategy that loses least if you are wrong about y, and never let a chance come near zero.",
    ),
    12: Lesson(
        "Samples that mirror the population",
        balance.parts,
        drawing.duel,
        "With the πk fixed, you can still choose which units come together. Then use the variance estimate that is made for that design.",
        "pivotal",
    ),
}
CASE = 13
TITLES = {number: lesson.title for number, lesson in LESSONS.items()} | {CASE: "A case of your own"}
ORDER = list(TITLES)
CHAPTERS = {
    1: "Unequal chances",
    14: "How sure can we be?",
    6: "More ways to use the sizes",
    9: "Real surveys",
    11: "Choosing well",
}
"""By their first lessons."""
KNOWN_AT_THE_START = ("Unit", "Simple random sampling")


def chapters() -> dict[str, list[int]]:
    """Each one's name, and its lessons."""
    ends = pairwise([*map(ORDER.index, CHAPTERS), len(ORDER)])
    return {name: ORDER[a:b] for name, (a, b) in zip(CHAPTERS.values(), ends, strict=True)}


def heading(number: int) -> str:
    return f"{ORDER.index(number) + 1}. {TITLES[number]}"


def parts_of(number: int) -> list[LessonPart]:
    return studied(("lesson", number), LESSONS[number].parts)
