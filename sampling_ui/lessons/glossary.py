"""The terms that the app uses, and the notation of the four sources."""

from collections.abc import Iterable

import streamlit as st

import sampling_core as sc

from .. import text
from ..charts import situations
from ..layout import output, widgets
from ..visit.state import State

TERMS = {
    "Allocation": "How the sample is shared out among the strata.",
    "Balanced sample": "A sample whose estimates of some totals that we already know come out right, or nearly so. The cube method is a procedure that draws one.",
    "Bias": "How far an estimator's average, over all possible samples, lies from the truth. One with no bias is called unbiased.",
    "Brewer's procedure": "One that draws a unit at a time, and favours the large units in the early draws, by just enough to hit every target.",
    "Cluster": "A group of units that is drawn as one, such as the schools of a district. In two stages, we draw some clusters first, and then some units in each.",
    "Conditional probability": "A unit's chance at one draw, given the draws before it.",
    "Confidence interval": "A range around the estimate. A 95% interval is meant to hold the truth in 95 samples out of 100.",
    "Coordination": "Making two samples overlap more, or less, than they would by chance.",
    "Coverage": "The share of samples whose confidence interval really holds the truth.",
    "Decrement": "The probability that one row of a tableau gives to its sample, written D.",
    "Degrees of freedom": "How much the sample has to go on when it judges its own error. It is the number of units drawn by chance, less one.",
    "Design": "The list of all possible samples s, each with its probability p(s). Loosely, any plan for drawing a sample.",
    "Design effect": "The variance that we get, over that of a simple random sample with as many units. At 0.5, the variance is halved. Above 1, we do worse.",
    "Entropy": "How evenly a design spreads its probability over samples. Higher means harder to predict.",
    "Equivalent procedures": "Procedures whose steps differ, but which have the same design: any sample is as likely under the one as under the other.",
    "Estimator": "A rule for turning a sample into an estimate.",
    "Finite population correction": "The allowance for having seen a good part of the population, which leaves less to guess.",
    "Godambe-Joshi bound": "The least variance that any unbiased strategy can expect, under a model for y.",
    "Hájek's formula": "A variance estimate that needs no πkl: add up (1 − πk) × (piece − centre)² over the sample, and multiply by n/(n − 1). The centre is the average of the pieces, weighted by 1 − πk. Leave take-all units out of all this, and out of n.",
    "Hit": "One selection of a unit. Where large units may repeat, a unit can have several.",
    "Horvitz-Thompson estimator": "Multiply each y in the sample by its weight 1/πk, and add up. It is unbiased if every unit has a chance.",
    "Inclusion probability πk": "The chance that unit number k is in the sample. Say “pi k”.",
    "Joint probability πkl": "The chance that units k and l are both in the sample.",
    "Margin of error": "How far the 95% interval reaches on each side of the estimate.",
    "Mean squared error": "The variance plus the square of the bias. It counts both kinds of error.",
    "Monte Carlo": "Drawing very many samples by computer, to see how an estimator behaves.",
    "Neyman's rule": "Give each stratum draws in proportion to its number of units times the standard deviation of its y. That makes the variance least.",
    "Nominal estimator": "Divide each sampled y by its unit's target chance, in place of its true πk, and add up.",
    "Percentage point": "The gap between two percentages. From 50% to 55% is 5 points.",
    "Permanent random number": "A random number that a unit keeps from one sample to the next.",
    "Pivotal method": "A procedure in which two units at a time duel. If their chances add up to less than 1, the winner takes both chances and the loser is out. Otherwise the winner takes 1 and is in, and the loser keeps the rest.",
    "Poisson sampling": "Each unit gets a random number of its own, and is taken if that is below its target chance.",
    "πps": "Short for “inclusion probability proportional to size”. Each unit's target is the chance nP: the sample size n, times the unit's share P of the total size.",
    "Procedure": "The steps by which a sample is drawn.",
    "q-estimator": "The sample's total y over its total q. With q the share of size, it is the ratio estimator.",
    "q-sampling": "A design in which a sample's probability is in proportion to its total size.",
    "Random number": "A number between 0 and 1, with every value equally likely. To draw a unit, lay the units' chances end to end from 0 to 1, and see where the number lands.",
    "Rao-Sampford procedure": "A rejective one that is exactly πps. Its first draw is in proportion to size, and the others are in proportion to λ = P/(1 − nP). Say “lambda”.",
    "Ratio estimator": "With the weights, estimate both the total of y and the total size. Then scale the first by the known total size over the estimated one.",
    "Regression estimator": "Fit a straight line of y against size to the sample. Then correct the estimate by the line's slope, times the known total size less the estimated one.",
    "Rejective sampling": "Drawing with replacement, and starting again whenever a unit comes up twice.",
    "Response rate": "The share of those who were drawn that answer.",
    "Reweighting": "Raising the weights of those who answered, so that they also stand for those in their group who did not.",
    "Rotation": "Replacing part of the sample each time a survey is repeated.",
    "Self-weighting": "Giving every unit the same chance, and so the same weight.",
    "Sen-Yates-Grundy estimator": "The variance estimate in which each pair in the sample adds the squared gap between its two pieces y/π, times a factor. The factor is (πk × πl)/πkl, less 1.",
    "Sequential Poisson sampling": "Divide each unit's random number by its target chance, and take the n units with the smallest results.",
    "Simple random sampling": "Drawing n units so that every set of n is equally likely.",
    "Size": "A number that is known for every unit before we draw, and that we expect to grow with y. A town's size might be its number of inhabitants.",
    "Skew-aware interval": "The interval that allows for skewness, which is when a few values lie far out on one side. It is the usual interval, extended on that side. It misses less often, but cannot make up for giants that the sample lacks.",
    "Skip": "The distance between the teeth of the comb: the total size over n.",
    "Spread sample": "One in which neighbours are seldom drawn together, so that every part of the map gets its fair share of the sample.",
    "Standard error": "How far an estimate typically strays from its average over all possible samples. If it is right on average, that is its typical distance from the truth.",
    "Strategy": "A way of drawing the sample, together with an estimator.",
    "Stratum": "A group of units that gets a sample of its own. The plural is strata, and such a sample is stratified.",
    "Student's t": "How many standard errors a 95% interval must reach each way. This multiplier is looked up in a table, by the degrees of freedom.",
    "Study variable y": "What the survey measures. We learn it only for the units that we draw, and want its total over all the units.",
    "Systematic sampling": "Lay the units end to end, each as long as its size. Drop a comb with n evenly spaced teeth on them, and take the unit under each tooth.",
    "Tableau": "Jessen's table for building a design. Each row gives some probability to a sample, and takes it off what that sample's units are still owed.",
    "Take-all unit": "A unit so large that its chance would have to be 1 or more. It is taken for certain. The rest share the remaining draws, which may push another unit up to 1.",
    "Unit": "One member of the population that we study, such as a town or a farm. There are N in all, and we draw n of them.",
    "Usual interval": "The estimate, give or take about two standard errors (Student's t), so equally long on both sides. At 95% it should be wholly below the truth in 2.5% of samples, and wholly above it in 2.5%.",
    "Variance": "The square of the standard error.",
    "Variance estimate": "What one sample says the variance is. Its square root is the standard error that a survey reports.",
    "Weight": "How many units of the population a sampled unit stands for. Its y is multiplied by that.",
    "Weighted-ratio estimator": "The ratio estimator with the weights 1/πk. The app's other pages use this name to tell it from the one without weights. If the chances are equal, the two agree.",
    "With replacement": "Putting each unit back after it is drawn, so that it can come up again.",
    "Working probabilities": "The chances that are used at each draw, adjusted so that the final πk hit their targets.",
}


def terms_html(terms: Iterable[str]) -> str:
    told = "".join(f"<p><b>{text.html(term)}.</b> {text.html(TERMS[term])}</p>" for term in terms)
    return told and f'<div class="lab-terms">{told}</div>'


def show_terms(terms: Iterable[str]) -> None:
    if told := terms_html(terms):
        output.html(told)


_NOTATION = r"""
| | Sampling Lab | Brewer and Hanif (1983) | Ohlsson (1998) | Knottnerus (2011) | Bueno (2014) |
|---|---|---|---|---|---|
| Units | $k, l$ | $I, J$ | $i$ | $i, j$ | $k, l$ |
| Size | $Z_k$ | $Z_I$ | | | $x_k$ |
| Share of the total size | $P_k$ | $P_I$ | $p_i$ | $X_i$ | $q_k$, if proportional |
| Study variable | $y_k$ | $Y_I$ | $y_i$ | $Y_i$ | $y_k$ |
| Its total | $Y$ | $Y$ | $Y$ | $Y$ | $t_y$ |
| Target | $nP_k$ | $\pi_I$ | $np_i$ | $nX_i$ | $\pi_k^*$ |
| Joint probability | $\pi_{kl}$ | $\pi_{IJ}$ | | $\pi_{ij}$ | $\pi_{kl}$ |
| Horvitz-Thompson estimate | $\hat Y$ | $y'_{HT}$ | $\hat Y_{HT}$ | $\hat Y_{PPS}$ | $\hat t_\pi$ |
| A unit's random number | $X_k$ | $r_I$ | $X_i$ | | |
| $y$ over share of size | $y_k/P_k$ | $Y_I/P_I$ | $y_i/p_i$ | $Z_i$ | |
"""


def show_every_term() -> None:
    words, picture = output.columns([3, 2], gap="large")
    with picture:
        design = sc.design("brewer", sc.example("book-9"), 3)
        situations.sizes(design.population, "Nine units and their sizes").show("sizes", 260)
        situations.targets(design).show("targets", 260)
    with words:
        widgets.table(
            [],
            (
                [widgets.Html(f"<b>{text.html(term)}</b>"), meaning]
                for term, meaning in TERMS.items()
            ),
            "lab-words lab-tall",
        )


def show(state: State) -> None:
    view = widgets.views("Glossary", {"terms": "Terms", "notation": "Notation of the four sources"})
    if view == "terms":
        show_every_term()
    else:
        st.markdown(_NOTATION)
        widgets.note(
            "Beware of X and Z: Knottnerus's X is a share of size and Ohlsson's a random number; the book's Z is a size and Knottnerus's a ratio."
        )
