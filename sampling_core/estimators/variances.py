"""Which variance estimator may go with which design and estimator, and when it is biased."""

from collections.abc import Callable
from typing import NamedTuple

from .. import limits
from ..errors import TooLarge
from ..laws.bernoulli import PoissonLaw
from ..laws.product import ProductLaw
from ..notation import counted
from . import variance_formulas as formulas
from .setting import Setting
from .totals import is_multinomial

HT, RATIO, NOMINAL, HH = "horvitz-thompson", "ratio", "nominal", "hansen-hurwitz"
_MOST_LISTED = 5_000

Remark = Callable[[Setting], str]


class VarianceEstimator(NamedTuple):
    key: str
    name: str
    formula: str
    compute: formulas.Formula
    estimators: tuple[str, ...]
    obstacle: Remark = lambda setting: ""
    """Why it cannot be used with a design, or nothing."""
    bias: Remark | None = None
    """Why it is biased for a design, or nothing. None marks an approximation."""


def _unbiased(setting: Setting) -> str:
    return ""


def _needs_fixed_size(setting: Setting) -> str:
    fits = setting.law.fixed_size and not setting.law.repeats
    return "" if fits else "it needs a fixed number of distinct units"


def _needs_joint(setting: Setting) -> str:
    return "" if setting.exact.has_joint else "it needs exact πkl, which are out of reach here"


def _zero_pairs(setting: Setting) -> str:
    if isinstance(setting.law, PoissonLaw) or not (count := setting.exact.zero_pairs):
        return ""
    return f"{counted(count, 'pair')} of units can never be drawn together"


def _needs_every_sample(setting: Setting) -> str:
    law = setting.law
    if obstacle := _needs_fixed_size(setting):
        return obstacle
    try:
        if isinstance(law, ProductLaw) or (limits.ways(law.N, law.n) <= _MOST_LISTED and law.space):
            return ""
    except TooLarge:
        pass
    return "it needs the sample's own probability, which is out of reach here"


def _impossible_samples(setting: Setting) -> str:
    law = setting.law
    complete = isinstance(law, ProductLaw) or len(law.space.units) == limits.ways(law.N, law.n)
    return "" if complete else "some samples can never be drawn"


def _only_for(key: str, number: int) -> Remark:
    return lambda setting: "" if setting.procedure.key == key else f"it is for Procedure {number}"


def _device_bias(setting: Setting) -> str:
    return (
        "for some pairs πkπl/πkl − 1 is above 1" if (setting.pair_weights > 1 + 1e-12).any() else ""
    )


def _needs_own_law(setting: Setting) -> str:
    return "" if setting.ratio_has_own_law else "it needs p(s) proportional to the sample's total q"


_PAIR = r"\sum_{k<l}"
_DIFFERENCE = r"\left(t_k - t_l\right)^2"

VARIANCES = {
    variance.key: variance
    for variance in (
        VarianceEstimator(
            "sen-yates-grundy",
            "Sen-Yates-Grundy",
            _PAIR + r"\left(\frac{\pi_k\pi_l}{\pi_{kl}} - 1\right)" + _DIFFERENCE,
            formulas.sen_yates_grundy,
            (HT, NOMINAL, RATIO),
            lambda s: _needs_fixed_size(s) or _needs_joint(s),
            _zero_pairs,
        ),
        VarianceEstimator(
            HT,
            "Horvitz-Thompson",
            r"\sum_k\sum_l\left(1 - \frac{\pi_k\pi_l}{\pi_{kl}}\right) t_k t_l",
            formulas.horvitz_thompson,
            (HT, NOMINAL, RATIO),
            lambda s: "" if isinstance(s.law, PoissonLaw) else _needs_joint(s),
            _zero_pairs,
        ),
        VarianceEstimator(
            "hajek",
            "Hájek",
            r"\frac{n}{n-1}\sum_s (1-\pi_k)(t_k - t^*)^2",
            formulas.hajek,
            (HT, NOMINAL, RATIO),
            _needs_fixed_size,
        ),
        VarianceEstimator(
            "brewer-hanif",
            "Brewer-Hanif",
            r"\frac{n}{n-1}\left(1 - \frac{\sum\pi^{2\gamma}}{\sum\pi^{2\gamma-1}}\right)\sum_s (t_k - \bar t)^2",
            formulas.brewer_hanif,
            (HT, NOMINAL),
            _needs_fixed_size,
        ),
        VarianceEstimator(
            "rao",
            "Rao (1.9.15)",
            _PAIR + r"\left(\frac{\pi_k\pi_l}{p(s)\binom{N-2}{n-2}} - 1\right)" + _DIFFERENCE,
            formulas.rao,
            (HT,),
            _needs_every_sample,
            _impossible_samples,
        ),
        VarianceEstimator(
            "rao-multinomial",
            "Rao (1.9.14)",
            r"\frac1n"
            + _PAIR
            + r"\frac{P_kP_l}{\pi_{kl}}\left(\frac{y_k}{P_k} - \frac{y_l}{P_l}\right)^2",
            formulas.rao_multinomial,
            (HH,),
            lambda s: _needs_joint(s) if is_multinomial(s) else "it is for multinomial sampling",
            _unbiased,
        ),
        VarianceEstimator(
            "durbin",
            "Durbin's device",
            r"(t_1 - t_2)^2 \text{ with probability } \frac{\pi_1\pi_2}{\pi_{12}} - 1",
            formulas.durbin,
            (HT,),
            lambda s: _only_for("durbin-grouped", 10)(s) or _needs_joint(s),
            _device_bias,
        ),
        VarianceEstimator(
            "neighbours",
            "Neighbouring differences",
            r"\frac{n}{2(n-1)}\sum_i (1-\bar\pi_i)(t_{i+1} - t_i)^2",
            formulas.neighbours,
            (HT, NOMINAL),
            _only_for("systematic", 1),
            lambda s: "it treats neighbours in the sample as if they came from one stratum",
        ),
        VarianceEstimator(
            "replicates",
            "Replicates",
            r"\frac{1}{m(m-1)}\sum_j (\hat Y_j - \hat Y)^2",
            formulas.replicates,
            (HH,),
            _only_for("deming", 32),
            _unbiased,
        ),
        VarianceEstimator(
            HH,
            "Hansen-Hurwitz",
            r"\frac{n}{n-1}\sum_s (t_k - \bar t)^2",
            formulas.with_replacement,
            (HH, HT, NOMINAL, RATIO),
            bias=lambda s: (
                ""
                if is_multinomial(s)
                else "it treats the draws as independent and with replacement"
            ),
        ),
        VarianceEstimator(
            "das",
            "Das, through Raj's t",
            r"\hat Y^2 - \frac{1}{n(n-1)}\sum_{r \ne s} t_r t_s",
            formulas.own,
            ("das",),
            bias=_unbiased,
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
            formulas.ohlsson,
            ("poisson-ratio", NOMINAL),
            lambda s: (
                ""
                if s.law.fixed_size or s.procedure.estimator == "poisson-ratio"
                else "it is for Poisson sampling and designs of fixed size"
            ),
        ),
        VarianceEstimator(
            "bueno",
            "Bueno",
            r"\frac{N-1}{\hat N-2}\,\frac{\hat C\hat B^2 - 2\hat E\hat A\hat B + \hat D\hat A^2}{\hat B^4}",
            formulas.bueno,
            (RATIO,),
            _needs_own_law,
        ),
        VarianceEstimator(
            "unbiased-ratio",
            "Unbiased, for the ratio",
            r"\hat Y^2 - \frac{\sum y^2 + \frac{N-1}{n-1}\sum_{k \ne l} y_k y_l}{\sum q}",
            formulas.unbiased_ratio,
            (RATIO,),
            _needs_own_law,
            lambda s: "" if s.every_sum_positive else "some samples can never be drawn",
        ),
    )
}
