"""One procedure, carried out independently in each stratum."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import SamplingError
from ..estimators.strata import Strata, joined
from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints
from ..numerics.notation import counted
from ..populations.groups import Groups
from ..populations.population import Population
from ..procedure import Procedure
from ..progress import pulse
from ..stepping.dice import Dice
from ..stepping.steps import Allocation
from . import preparation
from .given_samples import numbered
from .part import Drawn, Part
from .results import Sample
from .side_by_side import SideBySide


class Stratified(SideBySide):
    """Also the second stage of a two-stage design, with the clusters for strata."""

    def __init__(
        self,
        procedure: Procedure,
        population: Population,
        groups: Groups,
        shares: Ints,
        options: Mapping[str, Any],
        order: Ints,
        certain_from: Sequence[float | None],
        how: str,
    ) -> None:
        """`certain_from` is each group's own. `how` ends the sentence "The draws are shared out …"."""
        self.procedure, self.population, self.n = procedure, population, int(shares.sum())
        self.options = preparation.checked_options(procedure, deepcopy(dict(options)))
        self._arguments = (population, groups, shares, self.options, order, certain_from, how)
        self.order, self.certain_from = order, next(filter(None, certain_from), None)
        self.groups = self.strata = groups
        self.names, self._how = groups.names, how
        self.allocation = dict(zip(groups.keys, shares.tolist(), strict=True))
        parts, options = [], preparation.with_variables(procedure, population, self.options)
        for name, members, n, least in zip(
            self.names, groups.members(order), shares.tolist(), certain_from, strict=True
        ):
            pulse()
            with self._naming(name, len(members), n):
                parts.append(Part(procedure, population, members, n, options, least))
        self.parts, self.selection = parts, Strata([part.selection for part in parts], self.names)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, in {counted(len(self.parts), 'stratum', 'strata')}>"

    @contextmanager
    def _naming(self, name: str, count: int, n: int) -> Iterator[None]:
        try:
            yield
        except SamplingError as refusal:
            if self.groups.noun != "stratum":
                way_out = "Here n is m, the number to take in a cluster; simple random sampling works in any."
            elif self.procedure.pairs_only:
                way_out = f'For two in every stratum, use allocation="equal" with n = {np.minimum(self.groups.totals(), 2).sum():,}.'
            else:
                way_out = "Or change the allocation, or join this stratum to another."
            cause = str(refusal).replace("the population has", "it has")
            raise type(refusal)(
                f"In {name}, with {n:,} to draw from {counted(count, self.population.noun)}: {cause} {way_out}"
            ) from None

    def run(self, dice: Dice) -> Sample:
        shares = np.array([part.n for part in self.parts])
        shown = " + ".join([*map(str, shares[:12]), *[r"\dots"] * (len(shares) > 12)])
        dice.steps.append(
            Allocation(
                sentence=f"The {self.n:,} draws are shared out among {counted(len(shares), 'stratum', 'strata')} {self._how}.",
                formula=rf"n = \textstyle\sum_h n_h = {shown} = {self.n}",
                names=self.groups.labels,
                counts=self.groups.totals(),
                sizes=self.groups.totals(self.population.size),
                shares=shares,
            )
        )
        return self.sample_of([self.run_part(h, dice) for h in range(len(shares))])

    def draw_from_law(self, rng: np.random.Generator) -> Sample:
        return self.sample_of([part.draw_from_law(rng) for part in self.parts])

    def run_part(self, h: int, dice: Dice, suffix: str = "") -> Drawn:
        start = len(dice.steps)
        drawn, name = self.parts[h].run(dice), self.names[h]
        lead = f"{name[0].upper()}{name[1:]}{suffix}."
        dice.steps[start:] = [
            replace(step, sentence=f"{lead} {step.sentence}") for step in dice.steps[start:]
        ]
        return drawn

    def sample_of(self, drawn: Sequence[Drawn]) -> Sample:
        """Its shares stand beside its units, so that they stay together in any order."""
        units = np.array([unit for one in drawn for unit in one.units], dtype=np.intp)
        if all(one.shares is None for one in drawn):
            return Sample(units, [])
        shares = [np.ones(len(one.units)) for one in drawn]
        for own, one in zip(shares, drawn, strict=True):
            if one.shares is not None:
                own[len(own) - len(one.shares) :] = one.shares
        return Sample(units, [], joined(shares))

    def part_of(self, h: int, units: Ints, shares: Floats | None) -> Batch:
        """One stratum's sample, or one cluster's, in its own numbering."""
        selection = self.parts[h].selection
        drawn = numbered(selection, units, self.names[h])[None]
        return Batch(
            drawn, None if shares is None else shares[None, ~np.isin(units, selection.certain)]
        )

    def batch_of(self, sample: Sample) -> Batch:
        assert isinstance(self.selection, Strata)
        stratum = self.groups.number_of[sample.units]
        order = np.argsort(stratum, kind="stable")
        batches = [
            self.part_of(
                h, sample.units[own], None if sample.shares is None else sample.shares[own]
            )
            for h, own in enumerate(
                np.split(order, np.searchsorted(stratum[order], np.arange(1, len(self.parts))))
            )
        ]
        return self.selection.side_by_side(
            [b for b, part in zip(batches, self.parts, strict=True) if part.frame.n], 1
        )
