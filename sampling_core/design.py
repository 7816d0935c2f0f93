"""A design: a procedure set up on a population, ready to answer every question."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import limits, probabilities, setting_up
from .arrays import NO_UNIT, Ints, padded
from .catalogue import find
from .checks import Seed, generator, unit_interval, unknown, whole_number
from .dice import Dice
from .errors import TooLarge
from .estimators.estimate import Estimate, estimate_from
from .estimators.selection import Selection
from .estimators.theory import approximate_variance
from .law_selection import LawSelection
from .lazy import cached_property
from .population import Population
from .procedure import Procedure
from .results import Probabilities, Sample, Samples
from .tree import Tree

Method = Literal["auto", "exact", "simulated"]


class Design:
    """Made by `design`. Units are positions in the population, from 0."""

    def __init__(
        self, procedure: Procedure, population: Population, n: int, options: Mapping[str, Any]
    ) -> None:
        self.procedure, self.population, self.n = procedure, population, n
        self.options = setting_up.checked_options(procedure, deepcopy(dict(options)))
        self.frame, self.target = setting_up.frame_and_target(
            procedure, population, n, self.options
        )
        self.plan = setting_up.plan_for(procedure, self.frame, self.options)
        self.law = self.plan.law
        self.selection: Selection = LawSelection(
            procedure, self.frame, self.plan, self.target, aims=procedure.aims(self.options)
        )

    def __repr__(self) -> str:
        return f"<Design: {self.procedure.title}, n = {self.n:,} of {len(self.population):,}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A plan holds closures, so another process sets the design up again.
        return _rebuilt, (self.procedure.key, self.population, self.n, self.options)

    def draw(
        self,
        rng: Seed = None,
        *,
        uniforms: ArrayLike | None = None,
        overrides: Mapping[int, float] | None = None,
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
        """
        given = None if uniforms is None else unit_interval(uniforms)
        for place, value in (overrides or {}).items():
            whole_number(place, "The place of a random number", least=0)
            unit_interval([value])
        dice = Dice(
            self.frame,
            generator(rng) if given is None or rng is not None else None,
            given,
            overrides,
        )
        units = [*self.frame.certain.tolist(), *self.frame.at(self.plan.run(dice))]
        steps = [
            *setting_up.opening_steps(self.frame, self.target, self.options),
            *dice.steps,
            setting_up.closing_step(self.frame, units, self.target, len(dice.trail)),
        ]
        return Sample(np.array(units, dtype=np.intp), steps, dice.shares, tuple(dice.trail))

    def draw_many(self, reps: int, rng: Seed = None) -> Samples:
        """`reps` independent samples, fast and without steps."""
        reps, source = whole_number(reps, "reps", least=1), generator(rng)
        way_out = "Draw them in parts, or use simulate, which keeps no samples"
        limits.require(
            reps * self.n, limits.DRAWN_CELLS, "These samples would hold {} units in all", way_out
        )
        certain, chunk = self.frame.certain, self.law.chunk
        table = np.empty((reps, self.n), dtype=np.int32)
        for start in range(0, reps, chunk):
            units = self.law.draw(min(chunk, reps - start), source)
            end = len(certain) + units.shape[1]
            if end > table.shape[1]:
                table = _widened(table, start, end + end // 10)
            rows = table[start : start + chunk]
            rows[:, : len(certain)] = certain
            rows[:, len(certain) : end] = (
                units if self._positions is None else self._positions.take(units)
            )
            rows[:, end:] = NO_UNIT
        return Samples(table)

    @cached_property
    def _positions(self) -> Ints | None:
        if len(self.population) == self.frame.N:
            return None
        return padded(self.frame.positions.astype(np.int32), NO_UNIT)

    def inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """Each unit's chance of appearing at least once.

        "auto" is exact where that is within the limits, and otherwise simulated from `reps`
        samples. "exact" raises `TooLarge` in place of simulating.
        """
        reason = ""
        if _checked_method(method) != "simulated":
            try:
                return probabilities.exactly(
                    probabilities.in_population(self.frame, self.selection.pi)
                )
            except TooLarge as refusal:
                if method == "exact":
                    raise
                reason = str(refusal)
        return probabilities.simulated_inclusion(
            self.frame, self.law, self._reps(reps), generator(rng), reason
        )

    def joint_inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """The N × N matrix of πkl, with πk on the diagonal. The arguments are those of `inclusion`."""
        way_out = "Procedure 11 (Rao-Sampford) with Hájek's variance estimator needs no πkl"
        sentence = "A matrix of πkl would have a row for each of {} units"
        limits.require(self.frame.N, limits.JOINT_UNITS, sentence, way_out)
        limits.require(len(self.population), limits.MATRIX_UNITS, sentence, way_out)
        reason = ""
        if _checked_method(method) != "simulated":
            try:
                return probabilities.exactly(
                    probabilities.pairs_in_population(self.frame, self.selection.joint)
                )
            except TooLarge as refusal:
                if method == "exact":
                    raise
                reason = str(refusal)
        pi = self.selection.pi if self.selection.has_pi else None
        return probabilities.simulated_joint(
            self.frame, self.law, pi, self._reps(reps), generator(rng), reason
        )

    def _reps(self, reps: int | None) -> int:
        return (
            probabilities.default_reps(self.law)
            if reps is None
            else whole_number(reps, "reps", least=1)
        )

    def sample_space(self) -> dict[tuple[int, ...], float]:
        """Every possible sample, as a sorted tuple, with its exact probability."""
        units, chances = self.law.space
        certain = self.frame.certain.tolist()
        limits.require_listable(len(units), units.shape[1] + len(certain), len(units))
        rows = padded(self.frame.positions, NO_UNIT)[units].tolist()
        keys = (tuple(sorted(certain + [unit for unit in row if unit != NO_UNIT])) for row in rows)
        return dict(zip(keys, chances.tolist(), strict=True))

    def tree(self, most_paths: int = 20_000) -> Tree:
        """Every way that the procedure's steps can go."""
        return Tree(self.frame, self.plan.run, most_paths)

    def estimate(
        self,
        sample: Sample | ArrayLike,
        estimator: str | None = None,
        *,
        variance: str | None = None,
        gamma: float = 0.75,
        rng: Seed = None,
    ) -> Estimate:
        """Estimate the total of y from a sample, or from positions in order of selection.

        `estimator` and `variance` default to the procedure's own. `gamma` is for the
        "brewer-hanif" variance estimator, and `rng` for Durbin's randomisation device.
        """
        return estimate_from(self.selection, sample, estimator, variance, gamma, generator(rng))

    def approximate_variance(
        self, method: str, *, gamma: float = 0.75, sigma: float = 1.0
    ) -> float:
        """A textbook approximation to the variance. `gamma` and `sigma` are for the model variances."""
        return approximate_variance(self.selection, method, gamma, sigma)


def design(
    procedure: str | int | Procedure, population: Population | ArrayLike, n: int, **options: Any
) -> Design:
    """Set a procedure up on a population, or on a list of sizes.

    Raises
    ------
    BadInput, NotApplicable, TooLarge
        At once, and not at the first draw.

    Examples
    --------
    >>> design("brewer", [1, 2, 3, 4], n=2).target
    array([0.2, 0.4, 0.6, 0.8])
    """
    entry = find(procedure)
    units = population if isinstance(population, Population) else Population(population)
    return Design(entry, units, whole_number(n, "n", least=1), options)


def _rebuilt(key: str, population: Population, n: int, options: Mapping[str, Any]) -> Design:
    return Design(find(key), population, n, options)


def _checked_method(method: str) -> str:
    if method not in (methods := ("auto", "exact", "simulated")):
        raise unknown("method", method, methods)
    return method


def _widened(table: Ints, filled: int, width: int) -> Ints:
    wider = np.empty((len(table), width), dtype=table.dtype)
    wider[:filled, : table.shape[1]], wider[:filled, table.shape[1] :] = table[:filled], NO_UNIT
    return wider
