"""What every design answers, however many strata or stages it has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import BadInput, NotApplicable
from ..estimators.estimate import Estimate, estimate_from, is_mean
from ..estimators.nonresponse import reweights
from ..estimators.pairing import pairing
from ..estimators.selection import Selection
from ..estimators.theory import approximate_variance
from ..estimators.totals import REGRESSION
from ..laws.base import Batch
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Floats, Ints, padded, read_only
from ..numerics.checks import Seed, generator, unit_interval, whole_number
from ..populations.groups import Columns, Groups, number_columns
from ..populations.population import Population
from ..procedure import Procedure
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from . import answers
from .estimating import Fieldwork
from .given_samples import checked_positions
from .preparation import closing_step
from .probabilities import NO_PAIRS, Request
from .results import Probabilities, Sample, Samples
from .weights import field_table

if TYPE_CHECKING:
    import pandas as pd

Method = Literal["auto", "exact", "simulated"]


class Design(ABC):
    """Made by `design` or `two_stage`. Units are positions in the population, from 0."""

    procedure: Procedure
    population: Population
    n: int
    target: Floats
    allocation: dict[Any, int] | None = None
    """With strata: each one's n."""
    strata: Groups | None = None
    clusters: Groups | None = None
    planned_estimator: str | None = None
    """The one that a survey file was saved with, which `estimate` then uses by default."""
    selection: Selection
    """The part that is left to chance, which is all that the estimators and the simulation see."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        """Called directly, it makes a single-stage design, as `Path` makes the local kind of path."""
        from .single_stage import SingleStage

        return cast(Self, super().__new__(SingleStage if cls is Design else cls))

    def __repr__(self) -> str:
        return f"<Design: {self.procedure.title}, n = {self.n:,} of {len(self.population):,}>"

    @property
    def blocks(self) -> Groups | None:
        """The clusters, or else the strata, if there are any."""
        return self.clusters or self.strata

    @cached_property
    def expected_hits(self) -> Floats:
        """How often each unit is in the sample, on average. Unless a unit can repeat, this is πk."""
        selection = self.selection
        if not selection.repeats:
            return self.inclusion().values
        return read_only(selection.in_population(selection.hit_rates))

    @property
    def expected_size(self) -> float:
        """The mean number of units in a sample, counting repeats."""
        return self.n

    @property
    def _simulation_cost(self) -> int:
        return self.selection.N

    def draw(
        self,
        rng: Seed = None,
        *,
        uniforms: ArrayLike | None = None,
        overrides: Mapping[int, float] | None = None,
        steps: bool = True,
    ) -> Sample:
        """One sample, with its steps.

        Parameters
        ----------
        rng
            A seed or a NumPy generator.
        uniforms
            Your own numbers in [0, 1), used in order and laid on the cumulated probabilities in
            frame order. Where every unit has its own number, give one for each unit of the
            population. If they run out, `rng` supplies the rest.
        overrides
            Numbers that replace single ones of the stream, by their place in it from 0.
        steps
            `False` draws straight from the law, which is far quicker on a large frame. A seed may
            then give another sample. Past N × n of 200 million, most procedures need it.
        """
        if not steps:
            if uniforms is not None or overrides:
                raise BadInput(
                    "Your own random numbers are used by the steps, so they need steps=True."
                )
            return self.draw_from_law(generator(rng))
        self._require_steppable()
        given = None if uniforms is None else unit_interval(uniforms)
        for place, value in (overrides or {}).items():
            whole_number(place, "The place of a random number", least=0)
            unit_interval([value])
        dice = Dice(generator(rng) if given is None or rng is not None else None, given, overrides)
        sample = self.run(dice)
        last = closing_step(self.population, sample.units.tolist(), self.target, len(dice.trail))
        return replace(sample, steps=[*dice.steps, last], trail=tuple(dice.trail))

    def _require_steppable(self) -> None:
        way_out = "Use steps=False, which draws from the same design without them"
        for amount, limit, what in (
            (self.selection.n, limits.STEPPED_DRAWS, "The steps would show {} draws"),
            (self.selection.N, limits.STEPPED_UNITS, "The steps would go through {} units"),
            (self.stepped_cells, limits.STEPPED_CELLS, "The steps would work out {} probabilities"),
        ):
            limits.require(amount, limit, what, way_out)

    @property
    @abstractmethod
    def stepped_cells(self) -> int:
        """Roughly the probabilities that the steps work out."""

    @abstractmethod
    def run(self, dice: Dice) -> Sample:
        """Carry the design out. Its steps are left with the dice."""

    @abstractmethod
    def draw_from_law(self, rng: np.random.Generator) -> Sample: ...

    def draw_many(self, reps: int, rng: Seed = None) -> Samples:
        """`reps` independent samples, fast and without steps."""
        reps, source = whole_number(reps, "reps", least=1), generator(rng)
        way_out = "Draw them in parts, or use simulate, which keeps no samples"
        cells = reps * math.ceil(self.expected_size)
        limits.require(
            cells, limits.DRAWN_CELLS, "These samples would hold {} units in all", way_out
        )
        return Samples(self._table(reps, source))

    @abstractmethod
    def _table(self, reps: int, rng: np.random.Generator) -> Ints: ...

    def inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """Each unit's chance of appearing at least once.

        "auto" is exact where that is within the limits, and otherwise simulated from `reps`
        samples. "exact" raises `TooLarge` in place of simulating.
        """
        return self.singles(Request.checked(method, reps, rng, self._simulation_cost))

    @abstractmethod
    def singles(self, request: Request) -> Probabilities: ...

    def joint_inclusion(
        self,
        method: Method = "auto",
        *,
        reps: int | None = None,
        rng: Seed = 0,
        units: ArrayLike | None = None,
    ) -> Probabilities:
        """The matrix of πkl, with πk on the diagonal: N × N, or for `units` alone, in their order.

        The other arguments are those of `inclusion`.
        """
        sentence = "A matrix of πkl would have a row for each of {} units"
        if units is None:
            limits.require(self.selection.N, limits.JOINT_UNITS, sentence, NO_PAIRS)
        wanted = (
            np.arange(len(self.population))
            if units is None
            else checked_positions(self.population, units)
        )
        limits.require(len(wanted), limits.MATRIX_UNITS, sentence, NO_PAIRS)
        return self.pairs(Request.checked(method, reps, rng, self._simulation_cost), wanted)

    @abstractmethod
    def pairs(self, request: Request, units: Ints) -> Probabilities: ...

    def sample_space(self) -> dict[tuple[int, ...], float]:
        """Every possible sample, as a sorted tuple, with its exact probability."""
        (units, _, _), chances = self.selection.listed()
        certain = self.selection.certain.tolist()
        limits.require_listable(len(units), units.shape[1] + len(certain), len(units))
        space: dict[tuple[int, ...], float] = {}
        rows = padded(self.selection.positions, NO_UNIT)[units].tolist()
        for row, chance in zip(rows, chances.tolist(), strict=True):
            key = tuple(sorted(certain + [unit for unit in row if unit != NO_UNIT]))
            space[key] = space.get(key, 0) + chance
        return space

    def tree(self, most_paths: int = 20_000) -> Tree:
        """Every way that the procedure's steps can go."""
        raise NotApplicable("A probability tree is for a design without strata or stages.")

    @abstractmethod
    def batch_of(self, sample: Sample) -> Batch:
        """The sample as the estimators see it, if the design could have given it."""

    def checked(self, sample: Sample | ArrayLike) -> Sample:
        """As a `Sample` whose positions lie in the population."""
        if not isinstance(sample, Sample):
            return Sample(checked_positions(self.population, sample), [])
        return replace(sample, units=checked_positions(self.population, sample.units))

    def table(self, sample: Sample | ArrayLike) -> "pd.DataFrame":
        """The frame's own rows for the distinct units of a sample, with stratum, hits, pi and weight."""
        given = self.checked(sample)
        return field_table(
            self.selection, given.units, self.batch_of(given), self.strata, self.clusters
        )

    def estimate(
        self,
        sample: Sample | ArrayLike,
        estimator: str | None = None,
        *,
        variance: str | None = None,
        y: Any = None,
        collected: Any = None,
        label: str | int | None = None,
        missing: str = "refuse",
        statistic: str = "total",
        auxiliaries: Columns | None = None,
        gamma: float = 0.75,
        rng: Seed = None,
        **reading: Any,
    ) -> Estimate:
        """Estimate the total or the mean of y from a sample, or from positions in order of selection.

        Parameters
        ----------
        estimator, variance
            By default the procedure's own.
        y
            In place of the population's: values in the order of the sample, a dictionary by label,
            or the name of a column. NaN is a missing answer.
        collected, label, reading
            A file or DataFrame that holds the column `y`, its column of labels, and how to read it.
        missing
            "reweight" lets the answers in each stratum stand in for its missing ones.
        auxiliaries
            The columns that "regression" fits y to, in place of the size.
        gamma, rng
            For the "brewer-hanif" variance estimator, and for Durbin's randomisation device.
        """
        selection, columns = self.selection, None
        mean, reweight = is_mean(statistic), reweights(missing)
        if collected is None and (reading or label is not None):
            raise BadInput(
                f"{next(iter(reading), 'label')} is no argument of estimate, unless it is for a collected table."
            )
        if y is not None:
            selection = selection.without_y()
        elif collected is not None:
            raise BadInput("Say which column of the collected table holds y.")
        else:
            _ = selection.y  # a population without y is refused before anything else
        estimator = self.planned_estimator if estimator is None else estimator
        if auxiliaries is not None:
            if str(estimator).split("/")[0] != REGRESSION:
                raise BadInput('auxiliaries are for the "regression" estimator.')
            columns = number_columns(self.population, auxiliaries, "auxiliary")
            selection = selection.with_auxiliaries(columns)
        pair, given = pairing(selection, estimator, variance, gamma), self.checked(sample)
        batch, source = self.batch_of(given), generator(rng)
        if y is None:
            found = estimate_from(pair, batch, source)
        else:
            matched = answers.matched(self.population, given.units, y, collected, label, reading)
            found = Fieldwork(pair, batch, matched, self.strata, columns, source).estimate(
                reweight=reweight
            )
        if not mean:
            return found
        N = len(self.population)
        return replace(found, variance=found.variance / N**2, statistic=statistic, divisor=N)

    def approximate_variance(
        self, method: str, *, gamma: float = 0.75, sigma: float = 1.0
    ) -> float:
        """A textbook approximation to the variance. `gamma` and `sigma` are for the model variances."""
        return approximate_variance(self.selection, method, gamma, sigma)
