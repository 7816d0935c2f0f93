"""The terms that the app uses, and the notation of the four sources."""

import streamlit as st

import sampling_core as sc

from ..charts import situations
from ..layout import widgets
from ..visit.state import State

TERMS = {
    "Allocation": "How the sample is shared out among the strata.",
    "Balanced sample": "One whose estimates of some known totals are right, or nearly so.",
    "Bias": "How far an estimator's average over all samples is from the truth. An estimator with none is unbiased.",
    "Cluster": "A group of units that is drawn as one. In two stages, some of its units are then drawn in turn.",
    "Conditional probability": "A unit's chance at one draw, given the draws before it.",
    "Coordination": "Making samples overlap more, or less, than they would by chance.",
    "Coverage": "The share of samples whose confidence interval holds the true total.",
    "Decrement": "The probability that one row of a Jessen tableau gives to its sample.",
    "Design": "The list of all possible samples, each with its probability p(s).",
    "Design effect": "A strategy's variance over that of simple random sampling with the same n. Below 1 is better. The advice counts bias too.",
    "Entropy": "How evenly a design spreads its probability over samples. Higher means harder to predict.",
    "Equivalent procedures": "Procedures whose steps differ but whose design is the same.",
    "Godambe-Joshi bound": "The least variance that any unbiased strategy can expect, under a model for y.",
    "Hit": "One selection of a unit. Where large units may repeat, a unit can have several.",
    "Horvitz-Thompson estimator": "Divide each sampled y by its unit's inclusion probability, and add up. It is unbiased if every πk is above zero.",
    "Inclusion probability πk": "The chance that unit k is in the sample.",
    "Joint probability πkl": "The chance that units k and l are both in the sample.",
    "Monte Carlo": "Drawing very many samples, to see how an estimator behaves.",
    "Nominal estimator": "Divide each sampled y by its unit's target chance, in place of its true πk, and add up.",
    "Permanent random number": "A random number that a unit keeps from one sample to the next.",
    "πps": "Inclusion probability proportional to size: πk = nP, where P is the unit's share of the total size. This is the target.",
    "Procedure": "The steps by which a sample is drawn.",
    "q-estimator": "The sample's total y over its total q. With q the share of size, it is the ratio estimator.",
    "Rejective sampling": "Drawing with replacement, and starting again whenever a unit comes up twice.",
    "Rotation": "Replacing part of the sample each time a survey is repeated.",
    "Self-weighting": "Giving every unit the same chance, and so the same weight.",
    "Sen-Yates-Grundy estimator": "A variance estimator that compares the sampled units in pairs, weighting each pair by πkπl/πkl − 1.",
    "Simple random sampling (SRS)": "Every set of n units is equally likely.",
    "Size": "A number known for every unit before sampling, such as last year's staff, and thought to grow with y.",
    "Skew-aware interval": "The interval that allows for skewness, which is when a few values lie far out on one side. It is the usual interval, extended on that side. It misses less often, but cannot make up for giants that the sample lacks.",
    "Skip": "The distance between the teeth of a systematic comb: the total size over n.",
    "Spread sample": "One in which neighbours are seldom drawn together, so that it covers the map evenly.",
    "Standard error": "The typical distance of an estimate, or of a simulated figure, from its long-run mean.",
    "Strategy": "A procedure together with an estimator.",
    "Stratum": "A group of units that gets a sample of its own. The plural is strata.",
    "Study variable y": "What the survey measures. We want its total over the population.",
    "Take-all unit": "A unit so large that nP is 1 or more. It is taken for certain, and the rest share the remaining draws.",
    "Usual interval": "The estimate, give or take about two standard errors (Student's t), so equally long on both sides. At 95% it should be wholly below the truth in 2.5% of samples, and wholly above it in 2.5%.",
    "Weighted-ratio estimator": "The estimated total of y, times the true total size over the estimated total size.",
    "Working probabilities": "Probabilities used in the draws, adjusted so that the final πk meet their targets.",
}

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


def show(state: State) -> None:
    view = widgets.views("Glossary", {"terms": "Terms", "notation": "Notation of the four sources"})
    if view == "terms":
        words, picture = st.columns([3, 2], gap="large")
        with picture:
            design = sc.design("brewer", sc.example("book-9"), 3)
            situations.sizes(design.population, "Nine units and their sizes").show("sizes", 260)
            situations.targets(design).show("targets", 260)
        with words:
            widgets.table(
                [],
                ([widgets.Html(f"<b>{term}</b>"), meaning] for term, meaning in TERMS.items()),
                "lab-words lab-tall",
            )
    else:
        st.markdown(_NOTATION)
        widgets.note(
            "Beware of X and Z: Knottnerus's X is a share of size and Ohlsson's a random number; the book's Z is a size and Knottnerus's a ratio."
        )
