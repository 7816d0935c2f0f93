"""Which variance estimator may go with which design and estimator, and when it is biased."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import limits
from ...numerics.arrays import Ints
from ...numerics.notation import counted
from ..selection import Selection
from ..totals.catalogue import FITTED, HH, HT, NOMINAL, RATIO, RHC, Remark, declared_for
from . import balanced_and_spread, formulas

_WEIGHTED = (HT, NOMINAL, *FITTED)
_BY_HIT_WEIGHTS = (HT, NOMINAL, HH, RHC, *FITTED)
TWO_STAGE = "two-stage"
ULTIMATE = "ultimate-cluster"
COLLAPSED = "collapsed-strata"


class VarianceEstimator(NamedTuple):
    key: str
    name: str
    formula: str
    compute: formulas.Formula
    estimators: tuple[str, ...]
    obstacle: Remark = lambda selection: ""
    """Why it cannot be used with a design, or nothing."""
    bias: Callable[[Selection], str | None] = lambda selection: None
    """Why it is biased for a design, '' if it is unbiased, or None for an approximation."""
    assumes_fixed_size: bool = False
    assumes_high_entropy: bool = False
    uses_pairs: bool = False
    """Whether it needs the table of πkl."""
    erratic: Callable[[Selection], bool] = lambda selection: False
    """Whether it is a small difference of large sums, and so apt to be negative."""
    needs_every_pair: bool = False
    """Whether it gives way, as the default, where some pairs never meet."""
    freedom: Callable[[formulas.Given], Ints] = lambda given: given.terms.counts - 1
    randomised: bool = False
    """Whether it tosses a coin."""
    stages: int = 1
    by_stage: bool = False
    """Whether each of two stages adds its own term."""
    collapses: bool = False
    plain_fault: str = ""
    """Why it is biased under every design that it is for, in words that need no theory."""
    adjective: str = ""
    """How a sentence names it, if not by `name`."""

    @property
    def mention(self) -> str:
        return f"the {self.adjective or self.name} variance"


def _unbiased(selection: Selection) -> str:
    return ""


def _always(selection: Selection) -> bool:
    return True


def _needs_fixed_size(selection: Selection) -> str:
    return "" if selection.distinct_and_fixed else "it needs a fixed number of distinct units"


def _needs_comb(selection: Selection) -> str:
    has_comb = selection.list_order is not None or not selection.n
    return _needs_fixed_size(selection) or ("" if has_comb else "every sample is the same")


def _needs_joint(selection: Selection) -> str:
    return "" if selection.has_joint else "it needs exact πkl, which are out of reach here"


def _needs_sample_pairs(selection: Selection) -> str:
    enough = selection.has_sample_pairs and selection.n <= limits.MATRIX_UNITS
    return "" if enough else _needs_joint(selection)


def _zero_pairs(selection: Selection) -> str:
    count = selection.zero_pairs()
    return f"{counted(count, 'pair')} of units can never be drawn together" if count else ""


def _needs_every_sample(selection: Selection) -> str:
    if obstacle := _needs_fixed_size(selection):
        return obstacle
    if selection.every_sample_possible() is None:
        return "it needs the sample's own probability, which is out of reach here"
    return ""


def _device_bias(selection: Selection) -> str:
    too_large = (selection.pair_weights > 1 + 1e-12).any()
    return "for some pairs πkπl/πkl − 1 is above 1" if too_large else ""


def _needs_own_law(selection: Selection) -> str:
    fits = selection.ratio_has_own_law
    return "" if fits else "it needs p(s) proportional to the sample's total q"


def _needs_random_size(selection: Selection) -> str:
    if selection.distinct_and_fixed:
        return "it is for designs in which the number of distinct units varies"
    return "" if selection.redrawn is None else "the Horvitz-Thompson one does its job exactly"


_PAIR = r"\sum_{k<l}"
_DIFFERENCE = r"\left(t_k - t_l\right)^2"

VARIANCES = {
    variance.key: variance
    for variance in (
        VarianceEstimator(
            "sen-yates-grundy",
            "Sen-Yates-Grundy",
            _PAIR + r"\left(\frac{\pi_k\pi_l}{\pi_{kl}} - 1\right)" + _DIFFERENCE,
            compute=formulas.sen_yates_grundy,
            estimators=(*_WEIGHTED, RATIO),
            obstacle=lambda s: _needs_fixed_size(s) or _needs_sample_pairs(s),
            bias=_zero_pairs,
            uses_pairs=True,
            erratic=lambda s: not s.high_entropy,
            needs_every_pair=True,
        ),
        VarianceEstimator(
            HT,
            "Horvitz-Thompson",
            r"\sum_k\sum_l\left(1 - \frac{\pi_k\pi_l}{\pi_{kl}}\right) t_k t_l",
            compute=formulas.horvitz_thompson,
            estimators=(*_WEIGHTED, RATIO),
            obstacle=lambda s: _needs_joint(s) if s.redrawn is None else "",
            bias=_zero_pairs,
            uses_pairs=True,
            erratic=lambda s: s.redrawn is None and not s.equal_chances,
        ),
        VarianceEstimator(
            "hajek",
            "Hájek",
            r"\frac{n}{n-1}\sum_s (1-\pi_k)(t_k - t^*)^2",
            compute=formulas.hajek,
            estimators=(*_WEIGHTED, RATIO),
            obstacle=_needs_fixed_size,
            bias=lambda s: "" if s.procedure.ignores_size else None,
            assumes_high_entropy=True,
        ),
        VarianceEstimator(
            "brewer-hanif",
            "Brewer-Hanif",
            r"\frac{n}{n-1}\left(1 - \frac{\sum\pi^{2\gamma}}{\sum\pi^{2\gamma-1}}\right)\sum_s (t_k - \bar t)^2",
            compute=formulas.brewer_hanif,
            estimators=_WEIGHTED,
            obstacle=_needs_fixed_size,
            assumes_high_entropy=True,
        ),
        VarianceEstimator(
            "rao",
            "Rao, from p(s)",
            _PAIR + r"\left(\frac{\pi_k\pi_l}{p(s)\binom{N-2}{n-2}} - 1\right)" + _DIFFERENCE,
            compute=formulas.rao,
            estimators=(HT,),
            obstacle=_needs_every_sample,
            bias=lambda s: "" if s.every_sample_possible() else "some samples can never be drawn",
            erratic=_always,
            adjective="Rao",
        ),
        VarianceEstimator(
            "rao-multinomial",
            "Rao, from πkl",
            r"\frac1n"
            + _PAIR
            + r"\frac{P_kP_l}{\pi_{kl}}\left(\frac{y_k}{P_k} - \frac{y_l}{P_l}\right)^2",
            compute=formulas.rao_multinomial,
            estimators=(HH,),
            obstacle=lambda s: (
                _needs_joint(s) if s.independent_draws else "it is for multinomial sampling"
            ),
            bias=_unbiased,
            uses_pairs=True,
            adjective="Rao",
        ),
        VarianceEstimator(
            "durbin",
            "Durbin's device",
            r"(t_1 - t_2)^2 \text{ with probability } \frac{\pi_1\pi_2}{\pi_{12}} - 1",
            compute=formulas.durbin,
            estimators=(HT,),
            obstacle=lambda s: declared_for("durbin", "Procedure 10")(s) or _needs_joint(s),
            bias=_device_bias,
            uses_pairs=True,
            randomised=True,
            adjective="Durbin",
        ),
        VarianceEstimator(
            "neighbours",
            "Neighbouring differences",
            r"\frac{n}{2(n-1)}\sum_i (1-\bar\pi_i)(t_{i+1} - t_i)^2",
            compute=formulas.neighbours,
            estimators=_WEIGHTED,
            obstacle=lambda s: declared_for("neighbours", "Procedure 1")(s) or _needs_comb(s),
            bias=lambda s: (
                "it treats neighbours in the sample as alike, which can overstate or understate the error"
            ),
            plain_fault="a systematic sample cannot measure its own error",
            adjective="neighbouring-differences",
        ),
        VarianceEstimator(
            "deville-tille",
            "Deville-Tillé",
            r"\frac{n}{n-p}\sum_s (1-\pi_k)\,e_k^2 + \left((\hat X - X)'b\right)^2",
            compute=balanced_and_spread.deville_tille,
            estimators=_WEIGHTED,
            obstacle=declared_for("deville-tille", "the cube method"),
            freedom=lambda given: (
                given.terms.counts - balanced_and_spread.fitted_rows(given.selection)
            ),
        ),
        VarianceEstimator(
            "nearest-neighbour",
            "Nearest neighbour",
            r"\frac12\sum_s (1-\pi_k)(t_k - t_{\text{nearest}})^2",
            compute=balanced_and_spread.nearest_neighbour,
            estimators=_WEIGHTED,
            obstacle=declared_for("nearest-neighbour", "the local pivotal method"),
            adjective="nearest-neighbour",
        ),
        VarianceEstimator(
            "replicates",
            "Replicates",
            r"\frac{1}{m(m-1)}\sum_j (\hat Y_j - \hat Y)^2",
            compute=formulas.replicates,
            estimators=(HH, *FITTED),
            obstacle=declared_for("replicates", "Procedure 32"),
            bias=_unbiased,
            freedom=lambda given: np.full(len(given.t), (given.selection.subsamples or 1) - 1),
            adjective="replicate",
        ),
        VarianceEstimator(
            HH,
            "Hansen-Hurwitz",
            r"\frac{n}{n-1}\sum_s (t_k - \bar t)^2",
            formulas.with_replacement,
            (HH, *_WEIGHTED, RATIO),
            bias=lambda s: (
                ""
                if s.independent_draws
                else "it treats the draws as independent and with replacement"
            ),
            assumes_fixed_size=True,
        ),
        VarianceEstimator(
            "poisson",
            "Poisson",
            r"\sum_s (1-\pi_k) t_k^2",
            compute=formulas.poisson,
            estimators=_WEIGHTED,
            obstacle=_needs_random_size,
            bias=lambda s: "it treats the units as selected independently",
        ),
        VarianceEstimator(
            "das",
            "Das, through Raj's t",
            r"\hat Y^2 - \frac{1}{n(n-1)}\sum_{r \ne s} t_r t_s",
            formulas.own,
            ("das",),
            bias=_unbiased,
            adjective="Das",
            erratic=_always,
        ),
        VarianceEstimator(
            "raj",
            "Raj",
            r"\frac{1}{n(n-1)}\sum_r (t_r - \bar t)^2",
            formulas.own,
            ("raj",),
            bias=_unbiased,
        ),
        VarianceEstimator(
            "murthy",
            "Murthy",
            _PAIR
            + r"\frac{p(s)p(s|k,l) - p(s|k)p(s|l)}{p(s)^2} P_kP_l\left(\frac{y_k}{P_k} - \frac{y_l}{P_l}\right)^2",
            formulas.own,
            ("murthy",),
            bias=_unbiased,
        ),
        VarianceEstimator(
            "rao-hartley-cochran",
            "Rao-Hartley-Cochran",
            r"\frac{K-N}{N^2-K}\sum_s G_k\left(\frac{y_k}{P_k} - \hat Y\right)^2",
            formulas.random_groups,
            ("rao-hartley-cochran",),
            bias=_unbiased,
        ),
        VarianceEstimator(
            "ohlsson",
            "Ohlsson",
            r"\frac{1}{n(m-1)}\sum_s (1-nP_k)\left(\frac{y_k}{P_k} - \hat Y\right)^2",
            compute=formulas.ohlsson,
            estimators=("poisson-ratio", NOMINAL),
            obstacle=lambda s: (
                ""
                if s.fixed_size or "poisson-ratio" in s.procedure.special_estimators
                else "it is for Poisson sampling and designs of fixed size"
            ),
            assumes_fixed_size=True,
            assumes_high_entropy=True,
        ),
        VarianceEstimator(
            "bueno",
            "Bueno",
            r"\frac{N-1}{\hat N-2}\,\frac{\hat C\hat B^2 - 2\hat E\hat A\hat B + \hat D\hat A^2}{\hat B^4}",
            compute=formulas.bueno,
            estimators=(RATIO,),
            obstacle=_needs_own_law,
        ),
        VarianceEstimator(
            "unbiased-ratio",
            "Unbiased, for the ratio",
            r"\hat Y^2 - \frac{\sum y^2 + \frac{N-1}{n-1}\sum_{k \ne l} y_k y_l}{\sum q}",
            compute=formulas.unbiased_ratio,
            estimators=(RATIO,),
            obstacle=_needs_own_law,
            bias=lambda s: "" if s.every_sum_positive else "some samples can never be drawn",
            erratic=_always,
            adjective="unbiased-ratio",
        ),
        # Their formulas are put together from the others', by the scheme.
        VarianceEstimator(
            TWO_STAGE,
            "Both stages",
            r"\hat V_{\text{clusters}}(\hat Y_i) + \sum_i \frac{\hat V_i}{\pi_i}",
            formulas.own,
            _BY_HIT_WEIGHTS,
            stages=2,
            by_stage=True,
            adjective="two-stage",
        ),
        VarianceEstimator(
            ULTIMATE,
            "Ultimate cluster",
            r"\frac{n}{n-1}\sum_i (T_i - \bar T)^2, \quad T_i = \sum_{k \in i} t_k",
            formulas.own,
            _BY_HIT_WEIGHTS,
            stages=2,
            adjective="ultimate-cluster",
        ),
        VarianceEstimator(
            COLLAPSED,
            "Collapsed strata",
            r"\sum_g \frac{n_g}{n_g-1}\sum_{k \in g} (t_k - \bar t_g)^2",
            formulas.own,
            _BY_HIT_WEIGHTS,
            collapses=True,
            adjective="collapsed-strata",
        ),
    )
}
