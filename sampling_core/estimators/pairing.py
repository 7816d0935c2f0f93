"""An estimator paired with a variance estimator, checked against a design."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..arrays import Floats, Ints
from ..checks import real_number, unknown
from ..errors import BadInput, NotApplicable
from ..laws.base import Batch
from ..laws.independent import ReplicatedLaw
from .setting import Setting, Worked
from .totals import ESTIMATORS, Estimator
from .variance_formulas import Given
from .variances import HH, HT, NOMINAL, RATIO, VARIANCES, VarianceEstimator

# The first of these that can be used is an estimator's default variance estimator.
_PREFERRED = {
    HT: ("neighbours", "sen-yates-grundy", "hajek", HT, HH),
    NOMINAL: ("ohlsson", HT, HH),
    HH: ("replicates", HH),
    RATIO: ("bueno", "hajek", HT, HH),
}


class Applied(NamedTuple):
    worked: Worked
    totals: Floats
    variances: Floats
    freedom: Ints
    """The degrees of freedom of each sample's t interval."""


class Pairing(NamedTuple):
    setting: Setting
    estimator: Estimator
    variance: VarianceEstimator
    gamma: float = 0.75

    def apply(self, batch: Batch, coins: Floats | None = None) -> Applied:
        setting, reps = self.setting, len(batch.units)
        if setting.frame.n == 0:
            worked = Worked(batch.units, np.zeros((reps, 0)))
            return Applied(
                worked,
                np.full(reps, setting.certain_total),
                np.zeros(reps),
                np.ones(reps, dtype=np.intp),
            )
        worked = self.estimator.work(setting, batch)
        variances = self.variance.compute(
            Given(setting, self.estimator.key, worked, self.gamma, coins)
        )
        freedom = worked.counts - 1
        if self.variance.key == "replicates" and isinstance(setting.law, ReplicatedLaw):
            freedom[:] = setting.law.copies - 1
        return Applied(worked, setting.certain_total + worked.totals, variances, freedom)

    @property
    def unbiased(self) -> bool:
        return not len(self.setting.unseen) and (
            self.setting.frame.n == 0 or self.estimator.unbiased(self.setting)
        )

    @property
    def variance_bias(self) -> str | None:
        """Why the variance estimator is biased, '' if it is unbiased, or None for an approximation."""
        if self.setting.frame.n < 2:
            return (
                "" if self.setting.frame.n == 0 else "one draw cannot show how much the draws vary"
            )
        bias = None if self.variance.bias is None else self.variance.bias(self.setting)
        meant = self.estimator.key == self.variance.estimators[0]
        meant |= (
            self.estimator.key == NOMINAL and self.variance.estimators[0] == HT and self.unbiased
        )
        return bias if bias or meant else None

    def warnings(self) -> tuple[str, ...]:
        found = []
        if len(unseen := self.setting.unseen):
            found.append(
                f"No sample can hold {self.setting.frame.population.name(*unseen)}, so that part of the total is always missed."
            )
        if self.variance_bias:
            found.append(
                f"The {self.variance.name} variance estimate is biased here, because {self.variance_bias}."
            )
        return tuple(found)


def valid_estimators(setting: Setting) -> list[Estimator]:
    """The estimators that can be used with a design, its default first."""
    return list(_estimators(setting))


def _estimators(setting: Setting) -> Iterator[Estimator]:
    own = HH if setting.law.repeats else setting.procedure.estimator
    return (
        ESTIMATORS[key]
        for key in dict.fromkeys([own, *ESTIMATORS])
        if not ESTIMATORS[key].obstacle(setting)
    )


def valid_variances(setting: Setting, estimator: Estimator) -> list[VarianceEstimator]:
    """The variance estimators that can go with an estimator, the default first."""
    return list(_variances(setting, estimator))


def _variances(setting: Setting, estimator: Estimator) -> Iterator[VarianceEstimator]:
    def usable(variance: VarianceEstimator) -> bool:
        return estimator.key in variance.estimators and not variance.obstacle(setting)

    def sound(variance: VarianceEstimator) -> bool:
        return variance.key != "sen-yates-grundy" or not setting.exact.zero_pairs

    preferred = (VARIANCES[key] for key in _PREFERRED.get(estimator.key, VARIANCES))
    default = next(variance for variance in preferred if usable(variance) and sound(variance))
    yield default
    yield from (
        variance for variance in VARIANCES.values() if variance is not default and usable(variance)
    )


def pairing(
    setting: Setting, estimator: str | None = None, variance: str | None = None, gamma: float = 0.75
) -> Pairing:
    """`estimator` may also name both, as in 'horvitz-thompson/hajek'."""
    _ = setting.y  # a population without y is refused before anything else
    if isinstance(estimator, str) and "/" in estimator and variance is None:
        estimator, variance = estimator.split("/", 1)
    if not 0 <= real_number(gamma, "gamma") <= 2:
        raise BadInput(f"gamma must lie between 0 and 2, but it is {gamma}.")
    if estimator is not None and (not isinstance(estimator, str) or estimator not in ESTIMATORS):
        raise unknown("estimator", estimator, ESTIMATORS)
    if variance is not None and (not isinstance(variance, str) or variance not in VARIANCES):
        raise unknown("variance estimator", variance, VARIANCES)
    total = next(_estimators(setting)) if estimator is None else ESTIMATORS[estimator]
    if obstacle := total.obstacle(setting):
        others = ", ".join(other.key for other in valid_estimators(setting))
        raise NotApplicable(
            f"The {total.name} estimator cannot be used with {setting.procedure.mention}: {obstacle}. Use one of: {others}."
        )
    spread = next(_variances(setting, total)) if variance is None else VARIANCES[variance]
    if (
        obstacle := spread.obstacle(setting)
        if total.key in spread.estimators
        else f"it does not go with the {total.name} estimator"
    ):
        others = ", ".join(other.key for other in valid_variances(setting, total))
        raise NotApplicable(
            f"The {spread.name} variance estimator cannot be used here: {obstacle}. Use one of: {others}."
        )
    return Pairing(setting, total, spread, gamma)


def half_widths(variances: Floats, freedom: Ints, level: float) -> Floats:
    """Half of each t interval, and NaN where there is none."""
    if not 0 < real_number(level, "The confidence level") < 1:
        raise BadInput(
            f"The confidence level must lie between 0 and 1, such as 0.95, but it is {level}."
        )
    fewest = max(int(freedom.min()), 1)
    quantiles = stdtrit(np.arange(fewest, max(int(freedom.max()), fewest) + 1), (1 + level) / 2)
    usable = (variances >= 0) & (freedom > 0)
    return np.asarray(
        np.sqrt(np.where(usable, variances, np.nan)) * quantiles[np.maximum(freedom - fewest, 0)]
    )
