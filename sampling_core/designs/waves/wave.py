"""`next_wave`, and all that there is to say about a wave."""

import hashlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import BadInput
from ...numerics import streams
from ...numerics.arrays import Floats, Ints
from ...numerics.checks import Seed, generator, real_number, whole_number
from ...numerics.lazy import cached_property
from ...numerics.notation import counted, listing, num, percent
from ...populations.groups import Column
from ...populations.population import Population
from ...populations.reading.population import read_population
from ...populations.spelling import respelled
from ...schemes.samples import Sample
from ..design import Design
from . import numbers
from .carrying import carried_spec, carried_strata
from .changes import FrameChanges, changes_between
from .shift import Overlap, overlap_between

if TYPE_CHECKING:
    import pandas as pd

STAYS = "stays"
ENTERS = "enters"
BORN = "enters, new in the frame"
LEAVES = "leaves"
DEAD = "leaves, gone from the frame"
_NOTICEABLE = 0.005


@dataclass(frozen=True, eq=False)
class Wave:
    design: Design
    sample: Sample
    earlier: Design
    earlier_sample: Sample
    changes: FrameChanges
    overlap: Overlap
    renew: float
    shift: float
    has_new_numbers: bool
    respellings: tuple[str, ...]

    @property
    def expected_to_stay(self) -> float:
        """As a share of the old sample."""
        return self.overlap.at(self.shift)

    @cached_property
    def notes_on_the_frames(self) -> tuple[str, ...]:
        return (*self.changes.notes(), *self.respellings, *self._about_the_new_frame())

    def _about_the_new_frame(self) -> Iterator[str]:
        old, new, frame = self.earlier.strata, self.design.strata, self.design.population
        if old and new:
            before, counts = set(old.labels), new.totals()
            if added := [
                f"'{label[:30]}' ({counted(int(count), 'unit')})"
                for label, count in zip(new.labels, counts, strict=True)
                if label not in before
            ]:
                yield (
                    f"Last year's frame had no stratum called {listing(added, 4)}. Each new stratum gets a draw of its own, "
                    "so check that its name is no slip."
                )
        unseen = self.design.selection.unseen
        if len(empty := unseen[frame.size[unseen] == 0]):
            yield (
                f"The size is 0 this year for {frame.name(*empty)}, and a unit without a size is never drawn. "
                "If such a unit may still have something to report, give it a small size in the frame."
            )

    @cached_property
    def fates(self) -> dict[str, Ints]:
        """The units of either sample. The dead are positions in the old frame, and the others in the new."""
        before, now = self.changes.becomes[self.earlier_sample.units], self.sample.units
        entering = np.setdiff1d(now, before)
        is_born = self.changes.was[entering] < 0
        return {
            STAYS: np.intersect1d(now, before),
            ENTERS: entering[~is_born],
            BORN: entering[is_born],
            LEAVES: np.setdiff1d(before[before >= 0], now),
            DEAD: np.sort(self.earlier_sample.units[before < 0]),
        }

    @cached_property
    def moved(self) -> Ints:
        """The survivors whose stratum has changed."""
        old, new, survivors = self.earlier.strata, self.design.strata, self.changes.survivors
        if not (old and new):
            return survivors[:0]
        place = {label: h for h, label in enumerate(new.labels)}
        same = np.array([place.get(label, -1) for label in old.labels])
        before = same[old.number_of[self.changes.was[survivors]]]
        return np.asarray(survivors[before != new.number_of[survivors]])

    def table(self) -> "pd.DataFrame":
        """A row for each unit of either sample."""
        import pandas as pd

        changes, parts = self.changes, []
        for fate, units in self.fates.items():
            old, new = (
                (units, np.full(len(units), -1)) if fate == DEAD else (changes.was[units], units)
            )
            frame = changes.old if fate == DEAD else changes.new
            part: dict[str, Any] = {"label": frame.labels_of(units.tolist()), "change": fate}
            for year, design, own in (("before", self.earlier, old), ("now", self.design, new)):
                part[f"size_{year}"] = np.where(own < 0, np.nan, design.population.size[own])
                if design.strata:
                    labels = np.array(design.strata.labels, dtype=object)
                    part[f"stratum_{year}"] = np.where(
                        own < 0, "", labels[design.strata.number_of[own]]
                    )
            parts.append(pd.DataFrame(part, index=range(len(units))))
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def limits_of_renewal(self) -> Iterator[str]:
        least, most = 1 - self.overlap.most, 1 - self.overlap.least
        if 0 < self.renew < least - _NOTICEABLE:
            yield (
                f"About {percent(least)} of last year's sample will go in any case, because the frame or the size of the sample has changed. "
                f"That is more than the {percent(self.renew, 3)} that you asked for, so no other unit is made to leave."
            )
        if self.renew > most + _NOTICEABLE:
            yield (
                f"No more than about {percent(most)} of the sample can be renewed, because some units have so high a chance "
                "that they are nearly always drawn. This wave renews as much as it can."
            )


def obstacles_to_a_next_wave(design: Design) -> Iterator[str]:
    """To be said in the first year, while they can still be removed."""
    frame = design.population
    if not design.spec.takes_permanent_numbers:
        yield "This design ignores permanent random numbers, so next year's sample could not be made to keep this one. The advised design uses them."
    if frame.has_own_table and "label" not in frame.roles:
        yield "No column is chosen as the label. Next year's units are matched to these by label, so choose a column such as an ID number."
    elif len(set(frame.labels)) < len(frame):
        yield "Some units have the same label. Next year's units are matched to these by label, so choose a column that tells them all apart."


def _frame(given: Any, old: Population) -> Population:
    if isinstance(given, Population):
        return given
    roles = old.roles
    if isinstance(given, list | tuple | np.ndarray) or not {"size", "label"} <= roles.keys():
        raise BadInput("Give the new frame as a Population, with a label for each unit.")
    return read_population(given, roles["size"], label=roles["label"])


def _own_stream(rng: Seed, design: Design, sample: Sample) -> np.random.Generator:
    """People use one seed every year, and the births must not get the numbers that earlier units got."""
    old = design.population
    digest = hashlib.sha256(np.sort(sample.units).astype("<i8").tobytes())
    digest.update((old.size if old.prn is None else old.prn).astype("<f8").tobytes())
    return streams.seeded(
        [int(generator(rng).integers(2**63)), int.from_bytes(digest.digest()[:8])]
    )


def wave_after(
    design: Design,
    sample: Sample,
    new_frame: Any,
    *,
    renew: float = 0.0,
    rng: Seed = None,
    n: int | None = None,
    strata: Column | None = None,
    new_numbers: bool = False,
) -> Wave:
    if not isinstance(design, Design):
        raise BadInput("Give last year's design, its sample and the new frame, in that order.")
    if not 0 <= real_number(renew, "renew") <= 1:
        raise BadInput(
            f"renew must lie between 0 and 1, such as 0.2 for a fifth, but it is {num(renew)}."
        )
    numbers.require_a_way_on(design)
    sample, old = design.checked(sample), design.population
    design.selection.batch_of(sample)
    frame, source = _frame(new_frame, old), _own_stream(rng, design, sample)
    changes = changes_between(old, frame)
    strata = carried_strata(design, changes.new) if strata is None else strata
    frame, respellings = respelled(
        changes.new, strata, design.strata.labels if design.strata else ()
    )
    known: Floats | None = old.prn if numbers.is_drawn_by_its_numbers(design, sample) else None
    if is_renumbered := known is None:
        if not (new_numbers or numbers.is_renumbered_unasked(design)):
            raise numbers.lacks_numbers(design)
        known = numbers.numbers_that_draw(design, sample, source)
    assert known is not None
    spec = carried_spec(
        design, frame, design.n if n is None else whole_number(n, "n", least=1), strata
    )
    unnumbered, survivors = Design.of(spec, frame), changes.survivors
    overlap = overlap_between(design, unnumbered, changes)
    shift, own = overlap.shift_for(1 - renew), source.random(len(frame))
    own[survivors] = numbers.within_one((known[changes.was[survivors]] - shift) % 1)
    made = Design.of(spec, frame.using(prn=own), like=unnumbered)
    made.planned_estimator = design.planned_estimator
    drawn = numbers.drawn_by(made, own, source)
    return Wave(
        made, drawn, design, sample, changes, overlap, renew, shift, is_renumbered, respellings
    )


def next_wave(
    design: Design,
    sample: Sample,
    new_frame: Any,
    *,
    renew: float = 0.0,
    rng: Seed = None,
    n: int | None = None,
    strata: Column | None = None,
    new_numbers: bool = False,
) -> tuple[Design, Sample]:
    """The same design on a new frame, and a sample that keeps as much of the old one as is wanted.

    Units are matched by label. A survivor keeps its permanent number, less one shift that is the same
    for all, and a birth gets a fresh one. They are in the new design's `population.prn`.

    Parameters
    ----------
    new_frame
        A `Population`; or a file or DataFrame whose size and label have the same names as before.
    renew
        The share of the old sample that is to go, on average. Deaths and changes of size count towards it.
    n, strata
        By default, the same as before. Strata by size keep their bounds.
    new_numbers
        If the old sample was not drawn by permanent numbers: give its frame numbers that agree with it.

    Raises
    ------
    NotApplicable
        If the design ignores permanent numbers, or the sample was not drawn by them.
    BadInput
        If labels repeat, or hardly match.

    References
    ----------
    Ohlsson (1998), Sequential Poisson Sampling, Section 1.

    Examples
    --------
    >>> import sampling_core as sc
    >>> towns = sc.example("mu284").with_permanent_numbers(rng=1)
    >>> design = sc.design("pareto", towns, 40)
    >>> sample = design.draw(uniforms=towns.prn)
    >>> design, sample = next_wave(design, sample, towns.using(size="P85"), renew=0.2, rng=1)
    >>> design
    <Design: Pareto sampling, n = 40 of 284>
    """
    wave = wave_after(
        design, sample, new_frame, renew=renew, rng=rng, n=n, strata=strata, new_numbers=new_numbers
    )
    notes = [*wave.notes_on_the_frames, *wave.limits_of_renewal()]
    if wave.has_new_numbers and not new_numbers:
        notes.append(
            "Without by_numbers=True, simple random sampling ignores permanent numbers. So they were replaced by new ones that agree with the sample."
        )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return wave.design, replace(wave.sample, design=wave.design)
