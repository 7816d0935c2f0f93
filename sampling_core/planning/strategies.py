"""A strategy is a procedure with an estimator, written 'procedure' or 'procedure:estimator'."""

from typing import NamedTuple

from ..catalogue import procedures
from ..designs.base import Design
from ..designs.making import design
from ..errors import BadInput
from ..estimators.pairing import Pairing, checked_estimator, pairing
from ..estimators.totals import ESTIMATORS, HT, NOMINAL, RATIO, WEIGHTED_RATIO, Estimator
from ..populations.population import Population

SRS, SAMPFORD = "srs", "rao-sampford"
SHORTLIST = (
    "systematic",
    "brewer",
    SAMPFORD,
    "carroll-hartley",
    "rao-hartley-cochran",
    "poisson",
    "sequential-poisson",
    "pareto",
    "q-sampling",
    SRS,
    "srs:ratio",
    "multinomial",
)


class Strategy(NamedTuple):
    key: str
    design: Design
    estimator: Estimator

    @classmethod
    def on(cls, population: Population, n: int, key: str) -> "Strategy":
        if not isinstance(key, str):
            raise BadInput("Write a strategy as 'procedure' or 'procedure:estimator'.")
        procedure, _, estimator = key.partition(":")
        made = design(procedure, population, n)
        _ = made.selection.y  # a population without y is refused, with the reason
        return cls(key, made, checked_estimator(made.selection, estimator or None))

    @property
    def name(self) -> str:
        return NAMES.get(self.key, self.design.procedure.name)

    def pairing(self) -> Pairing:
        """With its default variance estimator, which may need a table of πkl."""
        return pairing(self.design.selection, self.estimator.key)


def _names() -> dict[str, str]:
    names = {}
    for p in procedures():
        others = [HT, RATIO, WEIGHTED_RATIO, *[NOMINAL] * (not p.strict and p.without_replacement)]
        others += [key for key in p.special_estimators if key in ESTIMATORS]
        names[p.key] = p.name.removesuffix(" sampling")
        names |= {
            f"{p.key}:{key}": f"{names[p.key]} with {ESTIMATORS[key].short_name}"
            for key in others
            if key != p.estimator
        }
    return names


NAMES = _names()
"""Every strategy that the app offers."""
