"""A strategy is a design with an estimator. Without strata it is written 'procedure' or 'procedure:estimator'."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from scipy.special import bdtr, pdtr

from .. import thresholds
from ..catalogue import procedures
from ..designs.constructors import design
from ..designs.design import Design
from ..designs.specification import DesignSpec
from ..diagnostics.accuracy import Accuracy, Effort, accuracy, design_effect
from ..diagnostics.warnings import design_warnings, faults_of, warnings_for
from ..errors import BadInput
from ..estimators.totals.catalogue import ESTIMATORS, FITTED, HT, NOMINAL, RATIO, Estimator
from ..numerics.arrays import Floats
from ..numerics.notation import listing
from ..populations.population import Population
from ..schemes.base import Scheme
from ..schemes.pairing import Pairing, checked_estimator
from .study_variables import Variable

SRS = "srs"
SAMPFORD = "rao-sampford"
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
    """It can be applied at any n, so its specification's own n is not used."""

    spec: DesignSpec
    estimator: str | None = None

    @classmethod
    def named(cls, key: str, **structure: Any) -> "Strategy":
        if not isinstance(key, str):
            raise BadInput("Write a strategy as 'procedure' or 'procedure:estimator'.")
        procedure, _, estimator = key.partition(":")
        return cls(DesignSpec(procedure, **structure), estimator or None)

    @classmethod
    def of(cls, made: Design, estimator: str) -> "Strategy":
        is_usual = ESTIMATORS[estimator] is made.selection.default_estimator
        return cls(made.spec, None if is_usual else estimator)

    @property
    def plain_key(self) -> str:
        procedure = str(self.spec.procedure)
        return f"{procedure}:{self.estimator}" if self.estimator else procedure

    @property
    def _in_strata(self) -> str:
        return f" in {self.spec.strata_name}" if self.spec.is_stratified else ""

    @property
    def _in_stages(self) -> str:
        return "" if self.spec.clusters is None else ", in two stages"

    @property
    def key(self) -> str:
        return self.plain_key + self._in_strata

    @property
    def columns(self) -> Sequence[str]:
        """Those that it balances on, or spreads over."""
        options = (option for option in self.spec.entry.options if option.is_columns)
        return [name for option in options for name in self.spec.options.get(option.key, ())]

    @property
    def setting(self) -> str:
        """What follows the procedure in its name."""
        columns = f" on {listing(self.columns, 3)}" if self.columns else ""
        return self._in_strata + columns + self._in_stages

    @property
    def name(self) -> str:
        name = self.spec.entry.name.removesuffix(" sampling") + self.setting
        return f"{name} with {ESTIMATORS[self.estimator].short_name}" if self.estimator else name

    @property
    def fits_a_line(self) -> bool:
        return ESTIMATORS[self.estimator or HT].fits_a_line

    @property
    def complications(self) -> int:
        """Strata or further columns are one, and a fitted line is another."""
        extras = self.spec.is_stratified or bool(self.columns)
        return extras + self.fits_a_line

    @property
    def is_baseline(self) -> bool:
        """Whether it is plain simple random sampling, which design effects are measured against."""
        spec = self.spec
        extras = spec.is_stratified or spec.clusters is not None or spec.certain_from
        return spec.entry.ignores_size and not extras and not self.estimator

    def at(self, n: int) -> DesignSpec:
        """An allocation that was made for another n keeps its proportions."""
        spec = replace(self.spec, n=n)
        if isinstance(shares := spec.allocation, tuple) and sum(shares) != n:
            return replace(spec, allocation=None, allocation_weights=shares)
        return spec

    def on(self, population: Population, n: int, like: Design | None = None) -> "AppliedStrategy":
        made = Design.of(self.at(n), population, like)
        return AppliedStrategy(
            self, made, checked_estimator(made.selection, self.estimator), made.selection
        )


class AppliedStrategy(NamedTuple):
    strategy: Strategy
    design: Design
    estimator: Estimator
    selection: Scheme
    """The design's, perhaps with another y."""

    def with_y(self, y: Floats) -> "AppliedStrategy":
        if self.selection.knows_y and y is self.selection.population_y:
            return self
        selection = self.selection.with_y(y)
        selection.require_squarable()
        return self._replace(selection=selection)

    def accuracy(self, effort: Effort = Effort.FULL, seed: int = 0) -> Accuracy:
        return accuracy(self.selection, self.estimator, effort, seed)

    def for_a_proportion(self) -> "AppliedStrategy":
        """A proportion is estimated with the design weights alone."""
        plain = self.estimator.has_plain_weights or not self.selection.n
        return self if plain else self._replace(estimator=self.selection.design_weighting())

    def pairing(self, *, with_table: bool = True) -> Pairing:
        """With its default variance estimator, which may need a table of πkl."""
        variance = self.selection.default_variance(self.estimator, with_table=with_table)
        return Pairing(self.selection, self.estimator, variance)

    def warnings(self, variables: Sequence[Variable] = ()) -> list[str]:
        """A warning that holds for only some of the variables names them."""
        return self._told(warnings_for, variables)

    def faults(self, variables: Sequence[Variable]) -> list[str]:
        """The same without the remedies."""
        return self._told(faults_of, variables)

    def _told(
        self, of: Callable[[Pairing], Iterable[str]], variables: Sequence[Variable]
    ) -> list[str]:
        if not variables:
            return list(of(self.pairing()))
        found: dict[str, list[str]] = {}
        for one in variables:
            if one.share is None:
                told = of(self.with_y(one.y).pairing())
            else:  # its interval holds however lopsided the answers are
                told = design_warnings(self.for_a_proportion().pairing())
            for words in told:
                found.setdefault(words, []).append(one.name)
        return [
            words if len(names) == len(variables) else f"For {listing(names)}: {words}"
            for words, names in found.items()
        ]

    def without_an_interval(self, response_rate: float = 1.0) -> str:
        """Why its samples would give no margin of error, always or too often. Otherwise nothing."""
        selection = self.selection
        if lonely := self.pairing(with_table=False).single_draws:
            return f"It leaves only one draw to chance in {listing(lonely, most=4)}"
        if selection.n == 1:
            return "It leaves only one draw to chance"
        if selection.n:
            mean = selection.n * response_rate
            too_few = bdtr(1, selection.n, response_rate) if selection.fixed_size else pdtr(1, mean)
            if too_few > thresholds.OFTEN_NEGATIVE:
                return "Too many of its samples would hold fewer than two answers"
        return ""


def worth_of_size(population: Population, n: int) -> float:
    """The approximate design effect of drawing in proportion to size."""
    n = min(n, population.with_a_size)
    selection = design(SAMPFORD, population, n).selection
    error = accuracy(selection, ESTIMATORS[HT], Effort.ROUGH).squared_error
    return design_effect(selection, error).value


def _names() -> dict[str, str]:
    keys = []
    for p in procedures():
        others = [HT, RATIO, *FITTED]
        if not p.strict and p.without_replacement:
            others.append(NOMINAL)
        others += [key for key in p.special_estimators if key in ESTIMATORS]
        keys += [p.key, *(f"{p.key}:{key}" for key in others if key != p.estimator)]
    return {key: Strategy.named(key).name for key in keys}


BASELINE = Strategy.named(SRS)
NAMES = _names()
"""Every strategy that the app offers."""
