"""The public face of a design, however many strata or stages it has."""

import math
from collections.abc import Mapping
from copy import copy, deepcopy
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..catalogue import Named, find, key_of
from ..errors import BadInput, NotApplicable
from ..estimators.variances.approximations import approximation
from ..inference.design_answers import Sources, question_for
from ..inference.design_rows import DesignRows
from ..inference.estimate import estimate_from
from ..inference.households.estimate import WHOLE_VILLAGES, from_households
from ..inference.households.visits import Visits, chosen_reserves
from ..inference.question import Heading, Wanted, Where
from ..inference.result import Estimate
from ..numerics.arrays import NO_UNIT, Floats, Ints, padded, read_only
from ..numerics.checks import Seed, generator, unit_interval, whole_number
from ..numerics.display import MOST_ROWS
from ..numerics.lazy import cached_property
from ..numerics.notation import counted
from ..populations.groups import Columns, Partition, number_columns
from ..populations.population import Population, as_population
from ..procedure import Options
from ..schemes.base import Scheme
from ..schemes.inclusion import NO_PAIRS, Request
from ..schemes.pairing import pairing
from ..schemes.samples import Probabilities, Sample, Samples, checked_positions
from ..schemes.take_all import closing_step
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from .construction import scheme_of
from .in_notebooks import design_html, sample_html
from .sample_code import sample_code
from .sample_table import cluster_table, field_table
from .specification import DesignSpec

if TYPE_CHECKING:
    import pandas as pd

_Method = Literal["auto", "exact", "simulated"]


class Design:
    """Made by `design` or `two_stage`. Units are positions in the population, from 0."""

    def __init__(
        self,
        procedure: Named,
        population: Population | ArrayLike,
        n: int,
        options: Options,
        *,
        like: "Design | None" = None,
        **structure: Any,
    ) -> None:
        """`structure` holds the other fields of `DesignSpec`. `like`, the same design at another n, saves time."""
        self.procedure, self.population = find(procedure), as_population(population)
        self.n = whole_number(n, "n", least=1)
        if structure.get("certain_from") is None and structure.get("clusters") is None:
            structure["certain_from"] = getattr(structure.get("strata"), "certain_from", None)
        spec = DesignSpec(key_of(procedure), self.n, deepcopy(dict(options)), **structure)
        self.selection: Scheme = scheme_of(spec, self.population, like.selection if like else None)
        """The part that is left to chance, which is all that the estimators and the simulation see."""
        self.strata, self.clusters = self.selection.strata, self.selection.clusters
        self.allocation = self.selection.allocation
        """With strata: each one's n."""
        if spec.allocation_weights and self.allocation:
            structure |= {"allocation": tuple(self.allocation.values()), "allocation_weights": ()}
        # Copies, since the caller may go on to change a list or an array.
        lists = {name: copy(one) for name, one in structure.items() if hasattr(one, "__len__")}
        self.spec = replace(spec, **lists)
        self.planned_estimator: str | None = None
        """The one that a survey file was saved with, which `estimate` then uses by default."""

    @classmethod
    def of(cls, spec: DesignSpec, population: Population, like: "Design | None" = None) -> "Design":
        return cls(population=population, like=like, **vars(spec))

    def __reduce__(self) -> tuple[Any, ...]:
        # A plan holds closures, so another process sets the design up again.
        state = {"planned_estimator": self.planned_estimator}
        return Design.of, (self.spec, self.population), state

    def __repr__(self) -> str:
        if self.clusters:
            return (
                f"<Design: {self.n:,} of {len(self.clusters.keys):,} clusters by {self.procedure.title}, "
                f"then {self.spec.per_cluster:,} in each by {find(self.spec.second).title}>"
            )
        strata = (
            f", in {counted(len(self.strata.keys), 'stratum', 'strata')}" if self.strata else ""
        )
        return (
            f"<Design: {self.procedure.title}, n = {self.n:,} of {len(self.population):,}{strata}>"
        )

    def _repr_html_(self) -> str:
        return design_html(self.spec, self.selection)

    def sample_html(self, sample: Sample) -> str:
        return sample_html(self.spec, self.selection, sample)

    @cached_property
    def target(self) -> Floats:
        return read_only(self.selection.population_target)

    @property
    def blocks(self) -> Partition | None:
        """The clusters, or else the strata, if there are any."""
        return self.clusters or self.strata

    @cached_property
    def expected_hits(self) -> Floats:
        """How often each unit is in the sample, on average. Unless a unit can repeat, this is πk."""
        selection = self.selection
        if not selection.repeats:
            return self.inclusion().values
        return read_only(selection.in_population(selection.hit_rates))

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
        source = generator(rng)
        if not steps:
            if uniforms is not None or overrides:
                raise BadInput(
                    "Your own random numbers are used by the steps, so they need steps=True."
                )
            return self._completed(self.selection.draw_one(source), source)
        self._require_steppable()
        given = None if uniforms is None else unit_interval(uniforms)
        for place, value in (overrides or {}).items():
            whole_number(place, "The place of a random number", least=0)
            unit_interval([value])
        dice = Dice(source if given is None or rng is not None else None, given, overrides)
        sample = self.selection.run(dice)
        last = closing_step(self.population, sample.units.tolist(), self.target, len(dice.trail))
        sample = replace(sample, steps=[*dice.steps, last], trail=tuple(dice.trail))
        return self._completed(sample, source)

    def _completed(self, sample: Sample, rng: np.random.Generator) -> Sample:
        asked, reserves = self.spec.interviews, None
        if asked and asked.reserves:
            reserves = chosen_reserves(self.selection, sample, asked.reserves, rng)
        return replace(sample, reserves=reserves, design=self)

    def _require_steppable(self) -> None:
        way_out = "Use steps=False, which draws from the same design without them"
        selection = self.selection
        for amount, limit, what in (
            (selection.n, limits.STEPPED_DRAWS, "show {} draws"),
            (selection.N, limits.STEPPED_UNITS, "go through {} units"),
            (selection.stepped_cells, limits.STEPPED_CELLS, "work out {} probabilities"),
        ):
            limits.require(amount, limit, f"The steps would {what}", way_out)

    def draw_many(self, reps: int, rng: Seed = None) -> Samples:
        """`reps` independent samples, fast and without steps."""
        reps, source = whole_number(reps, "reps", least=1), generator(rng)
        way_out = "Draw them in parts, or use simulate, which keeps no samples"
        cells = reps * math.ceil(self.selection.expected_size)
        limits.require(
            cells, limits.DRAWN_CELLS, "These samples would hold {} units in all", way_out
        )
        return Samples(self.selection.draw_table(reps, source))

    def inclusion(
        self, method: _Method = "auto", *, reps: int | None = None, rng: Seed = 0
    ) -> Probabilities:
        """Each unit's chance of appearing at least once.

        "auto" is exact where that is within the limits, and otherwise simulated from `reps`
        samples. "exact" raises `TooLarge` in place of simulating.
        """
        request = Request.checked(method, reps, rng, self.selection.simulation_cost)
        return self._labelled(self.selection.inclusion(request), range(len(self.population)))

    def _labelled(self, found: Probabilities, units: range | Ints) -> Probabilities:
        return replace(found, first_labels=self.population.labels_of(units[:MOST_ROWS]))

    def joint_inclusion(
        self,
        method: _Method = "auto",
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
            wanted: Ints = np.arange(len(self.population))
        else:
            wanted = checked_positions(self.population, units)
        limits.require(len(wanted), limits.MATRIX_UNITS, sentence, NO_PAIRS)
        request = Request.checked(method, reps, rng, self.selection.simulation_cost)
        return self._labelled(self.selection.joint_inclusion(request, wanted), wanted)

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
        return self.selection.tree(most_paths)

    def checked(self, sample: Sample | ArrayLike) -> Sample:
        """As a `Sample` whose positions lie in the population."""
        if not isinstance(sample, Sample):
            return Sample(checked_positions(self.population, sample), [])
        return replace(sample, units=checked_positions(self.population, sample.units))

    def table(self, sample: Sample | ArrayLike, *, estimator: str | None = None) -> "pd.DataFrame":
        """The frame's own rows for the distinct units of a sample, with stratum, hits, pi and weight.

        With `estimator`, the column estimate_weight holds the weights that give its estimate.
        """
        return field_table(self.selection, self.checked(sample), estimator)

    def visits(self, sample: Sample | ArrayLike) -> Visits:
        if self.spec.interviews is None:
            raise NotApplicable(
                "This design has no clusters of households. Make one with plan_clusters."
            )
        sample = self.checked(sample)
        self.selection.batch_of(sample)
        return Visits(self.selection, sample, self.spec.interviews)

    def cluster_list(self, sample: Sample | ArrayLike) -> "pd.DataFrame":
        """For a design from `plan_clusters`: a numbered row for each hit, with the reserves last."""
        return cluster_table(self.visits(sample))

    def sample_code(self, sample: Sample | ArrayLike, *, estimator: str | None = None) -> str:
        """Six characters that change with the frame's sizes, the procedure, the sample and the estimator."""
        estimator = estimator or self.planned_estimator
        return sample_code(self.selection, self.checked(sample), estimator, self.spec.interviews)

    def estimate(
        self,
        sample: Sample | ArrayLike,
        estimator: str | None = None,
        *,
        variance: str | None = None,
        y: Any = None,
        collected: Any = None,
        label: str | int | None = None,
        found: Heading | bool | None = None,
        missing: str = "refuse",
        statistic: str = "total",
        domain: Where | None = None,
        by: Heading | None = None,
        no_answer: Any = None,
        auxiliaries: Columns | None = None,
        gamma: float = 0.75,
        rng: Seed = None,
        **reading: Any,
    ) -> Estimate:
        """Estimate the total, the mean or the proportion of y from a sample, or from positions in order of selection.

        Parameters
        ----------
        estimator, variance
            By default the procedure's own.
        y
            In place of the population's: values in the order of the sample, a dictionary by label,
            or the name of a column. NaN is a missing answer.
        collected, label, reading
            A file or DataFrame that holds the column `y`, its column of labels, and how to read it.
            Under `plan_clusters` it has a row for each household, and `label` names its cluster or village.
        found
            There, the column with the number of households found in the village: by default "households_found", and False for none.
        missing
            "reweight" lets the answers in each stratum of the domain stand in for its missing ones.
            Take-all units are a class of their own.
        statistic
            A "mean" is the total over N, or in a domain over its estimated number of units. A "proportion"
            is Σwy/Σw with the design weights, whatever the estimator.
        domain, by, no_answer
            As in `estimate`. Their columns may be the frame's, or the collected table's.
        auxiliaries
            The columns that "regression" fits y to, in place of the size.
        gamma, rng
            For the "brewer-hanif" variance estimator, and for Durbin's randomisation device.
        """
        request, given = (
            Wanted(statistic, missing, domain, by),
            Sources(y, collected, label, no_answer, reading),
        )
        request.check()
        given.check()
        notes: list[str] = []
        if self.spec.interviews and collected is not None:
            if (
                estimator not in (None, self.selection.default_estimator.key)
                or variance
                or auxiliaries is not None
            ):
                raise BadInput(
                    "Answers from households have one estimator, so leave that argument out."
                )
            if made := from_households(self.visits(sample), given, found, request):
                return made
            notes.append(WHOLE_VILLAGES)
        elif found is not None:
            raise BadInput("found is for the collected households of a design from plan_clusters.")
        selection, columns = self.selection if y is None else self.selection.without_y(), None
        if y is None:
            _ = selection.y  # a population without y is refused before anything else
        estimator = self.planned_estimator if estimator is None else estimator
        if auxiliaries is not None:
            if not pairing(selection, estimator).estimator.fits_a_line:
                raise BadInput('auxiliaries are for the "regression" estimator.')
            columns = number_columns(self.population, auxiliaries, "auxiliary")
            selection = selection.with_auxiliaries(columns)
        pair, sample = pairing(selection, estimator, variance, gamma), self.checked(sample)
        pair = pair.for_a_proportion() if statistic == "proportion" else pair
        batch = selection.batch_of(sample)
        units, question = question_for(selection, sample.units, given, request)
        knows_truth = y is None and no_answer is None
        rows = DesignRows(pair, batch, units, columns, generator(rng), knows_truth=knows_truth)
        return estimate_from(rows, question._replace(notes=[*notes, *question.notes]), request)

    def approximate_variance(
        self, method: str, *, gamma: float = 0.75, sigma: float = 1.0
    ) -> float:
        """A textbook approximation to the variance. `gamma` and `sigma` are for the model variances."""
        return self.selection.summed(approximation(method, gamma, sigma))
