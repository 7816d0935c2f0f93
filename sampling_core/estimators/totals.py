"""The estimators of the total."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, distinct, padded
from ..errors import BadInput
from ..laws.base import Batch
from ..laws.independent import ReplicatedLaw
from . import successive
from .setting import Setting, Worked, ratio


class Estimator(NamedTuple):
    key: str
    name: str
    formula: str
    work: Callable[[Setting, Batch], Worked]
    obstacle: Callable[[Setting], str]
    """Why it cannot be used with a design, or nothing."""
    unbiased: Callable[[Setting], bool] = lambda setting: True
    """Whether theory says so, provided that every unit with a y can be drawn."""
    divisors: Callable[[Setting], Floats] | None = None
    """For an estimator of the form Σ y/d: each unit's d."""


def _linear(
    key: str,
    name: str,
    formula: str,
    divisors: Callable[[Setting], Floats],
    obstacle: Callable[[Setting], str],
    unbiased: Callable[[Setting], bool] = lambda setting: True,
) -> Estimator:
    def work(setting: Setting, batch: Batch) -> Worked:
        units = (
            distinct(batch.units)
            if key == "horvitz-thompson" and setting.law.repeats
            else batch.units
        )
        return Worked(units, padded(ratio(setting.y, divisors(setting), 0))[units])

    return Estimator(key, name, formula, work, obstacle, unbiased, divisors)


def _only_for(*keys: str, what: str) -> Callable[[Setting], str]:
    return lambda setting: "" if setting.procedure.key in keys else f"it is for {what}"


def _needs_exact_pi(setting: Setting) -> str:
    return "" if setting.exact.has_pi else "it needs exact πk, which are out of reach here"


def _needs_targets(setting: Setting) -> str:
    if setting.law.repeats:
        return "a unit can appear more than once"
    return "" if setting.target.all() else "a unit with a target of zero can be drawn"


def _meets_targets(setting: Setting) -> bool:
    return setting.exact.has_pi and bool(
        np.allclose(setting.exact.pi, setting.target, rtol=1e-9, atol=0)
    )


def _needs_repeats(setting: Setting) -> str:
    fits = setting.law.repeats or not setting.procedure.without_replacement
    return "" if fits else "it is for designs in which a unit can appear more than once"


def _random_groups(setting: Setting, batch: Batch) -> Worked:
    if batch.shares is None:
        raise BadInput(
            "The Rao-Hartley-Cochran estimator needs the random groups as well as the units. "
            "Pass a sample from draw, or use simulate."
        )
    return Worked(
        batch.units, batch.shares * (setting.y / setting.frame.P)[batch.units], batch.shares
    )


def _poisson_ratio(setting: Setting, batch: Batch) -> Worked:
    counts = np.count_nonzero(batch.units >= 0, axis=1)
    return Worked(
        batch.units,
        padded(setting.y / setting.frame.P)[batch.units] / np.maximum(counts, 1)[:, None],
    )


def _ratio(setting: Setting, batch: Batch) -> Worked:
    units = batch.units if batch.units.shape[1] else np.full((len(batch.units), 1), -1)
    sums = padded(setting.q)[units].sum(axis=1, keepdims=True)
    return Worked(units, ratio(padded(setting.y)[units], sums))


def is_multinomial(setting: Setting) -> bool:
    return isinstance(setting.law, ReplicatedLaw) and setting.law.part.n == 1


_SUCCESSIVE = _only_for("yates-grundy", what="Procedure 4")

ESTIMATORS = {
    estimator.key: estimator
    for estimator in (
        _linear(
            "horvitz-thompson",
            "Horvitz-Thompson",
            r"\sum_s \frac{y_k}{\pi_k}",
            lambda s: s.exact.pi,
            _needs_exact_pi,
        ),
        _linear(
            "nominal",
            "Nominal",
            r"\sum_s \frac{y_k}{\text{target}_k}",
            lambda s: s.target,
            _needs_targets,
            _meets_targets,
        ),
        _linear(
            "hansen-hurwitz",
            "Hansen-Hurwitz",
            r"\sum_s \frac{y_k}{nP_k}",
            lambda s: s.frame.pi,
            _needs_repeats,
        ),
        Estimator("das", "Das", r"\frac1n \sum_r t'_r", successive.das, _SUCCESSIVE),
        Estimator("raj", "Raj", r"\frac1n \sum_r t_r", successive.raj, _SUCCESSIVE),
        Estimator(
            "murthy",
            "Murthy",
            r"\sum_s y_k \frac{p(s \mid k)}{p(s)}",
            successive.murthy,
            _SUCCESSIVE,
        ),
        Estimator(
            "rao-hartley-cochran",
            "Rao-Hartley-Cochran",
            r"\sum_s G_k \frac{y_k}{P_k}",
            _random_groups,
            _only_for("rao-hartley-cochran", what="Procedure 25"),
        ),
        Estimator(
            "poisson-ratio",
            "Poisson ratio",
            r"\frac1m \sum_s \frac{y_k}{P_k}",
            _poisson_ratio,
            _only_for("poisson", "modified-poisson", "collocated", what="Procedures 27, 38 and 39"),
            lambda s: False,
        ),
        Estimator(
            "ratio",
            "Ratio",
            r"\frac{\sum_s y_k}{\sum_s q_k}",
            _ratio,
            lambda s: "",
            lambda s: s.ratio_has_own_law and s.every_sum_positive,
        ),
    )
}
