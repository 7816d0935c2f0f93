"""What every design answers, however many strata or stages it has."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Literal, Self, cast

from numpy.typing import ArrayLike

from ..estimators.estimate import Estimate, estimate_from
from ..estimators.selection import Selection
from ..estimators.theory import approximate_variance
from ..numerics.arrays import Floats
from ..numerics.checks import Seed, generator
from ..populations.population import Population
from ..procedure import Procedure
from ..stepping.tree import Tree
from .results import Probabilities, Sample, Samples

Method = Literal["auto", "exact", "simulated"]


class Design(ABC):
    """Made by `design`. Units are positions in the population, from 0."""

    procedure: Procedure
    population: Population
    n: int
    target: Floats
    selection: Selection
    """The part that is left to chance, which is all that the estimators and the simulation see."""

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        """Called directly, it makes a single-stage design, as `Path` makes the local kind of path."""
        from .single_stage import SingleStage

        return cast(Self, super().__new__(SingleStage if cls is Design else cls))

    def __repr__(self) -> str:
        return f"<Design: {self.procedure.title}, n = {self.n:,} of {len(self.population):,}>"

    @abstractmethod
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

    @abstractmethod
    def draw_many(self, reps: int, rng: Seed = None) -> Samples:
        """`reps` independent samples, fast and without steps."""

    @abstractmethod
    def inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """Each unit's chance of appearing at least once.

        "auto" is exact where that is within the limits, and otherwise simulated from `reps`
        samples. "exact" raises `TooLarge` in place of simulating.
        """

    @abstractmethod
    def joint_inclusion(
        self, method: Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """The N × N matrix of πkl, with πk on the diagonal. The arguments are those of `inclusion`."""

    @abstractmethod
    def sample_space(self) -> dict[tuple[int, ...], float]:
        """Every possible sample, as a sorted tuple, with its exact probability."""

    @abstractmethod
    def tree(self, most_paths: int = 20_000) -> Tree:
        """Every way that the procedure's steps can go."""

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
        units, shares = (
            (sample.units, sample.shares) if isinstance(sample, Sample) else (sample, None)
        )
        return estimate_from(
            self.selection, units, shares, estimator, variance, gamma, generator(rng)
        )

    def approximate_variance(
        self, method: str, *, gamma: float = 0.75, sigma: float = 1.0
    ) -> float:
        """A textbook approximation to the variance. `gamma` and `sigma` are for the model variances."""
        return approximate_variance(self.selection, method, gamma, sigma)
