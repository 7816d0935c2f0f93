"""A seeded set of questions on a procedure, in which none gives away an answer."""

import math
from collections.abc import Callable, Container, Iterable, Iterator
from functools import partial
from itertools import permutations
from typing import NamedTuple

from ..designs.design import Design
from ..numerics import streams
from ..schemes.samples import Sample
from . import on_sample
from .exercise import Exercise, Facts, Question
from .leaks import fits_with, holds_the_answer
from .on_draws import by_unit, probability
from .on_steps import on_step

MOST_UNITS = 12
_SPARE_SAMPLES = 8
_GIVES_WAY = ("pair", "landing")
"""Where two questions clash, the later of these changes."""

Forms = list[Question]
"""Ways to ask for one answer, the best first."""


class Wish(NamedTuple):
    """Narrows down what is asked."""

    kinds: Container[str] | None = None
    """None is all of them."""
    suits: Callable[[Question], bool] = bool
    """A question that fails it gets a stand-in, as one that leaks does."""


_ANYTHING = Wish()


def sample_for(design: Design, sample: Sample, seed: int, spare: int) -> Sample:
    return design.draw(streams.seeded([seed, 3, spare])) if spare else sample


def _at(design: Design, sample: Sample, place: int, kind: str = "") -> Iterator[Forms]:
    """The questions on one step: all of them, or those of one kind."""
    if kind in ("", "probability") and (forms := probability(design, sample.steps[: place + 1])):
        yield [one._replace(step=place) for one in forms]
    forms = [] if kind == "probability" else on_step(design, sample.steps[place])
    if forms and kind in ("", forms[0].kind):
        yield [one._replace(step=place) for one in forms]


class _Candidates:
    """A seed decides each kind's first choice for good. The stand-ins are for when that leaks."""

    def __init__(self, design: Design, sample: Sample, seed: int) -> None:
        self._design, self._sample_for = design, partial(sample_for, design, sample, seed)
        by_kind: dict[str, list[Forms]] = {}
        for place in range(len(sample.steps)):
            for forms in _at(design, sample, place):
                by_kind.setdefault(forms[0].kind, []).append(forms)
        rng = streams.seeded([seed, 3])
        self.first = {kind: found[rng.integers(len(found))] for kind, found in by_kind.items()}
        if on_sample.has_pairs(design):
            places = streams.two_of(rng, design.selection.N)
            pair = (int(design.selection.positions[k]) for k in places)
            self.first["pair"] = list(on_sample.pair(design, *pair))
        if forms := list(on_sample.estimate(design, sample)):
            self.first["estimate"] = forms

    def stand_ins(self, kind: str) -> Iterator[Question]:
        design = self._design
        if kind == "pair":
            for k, j in permutations(design.selection.positions[::-1].tolist(), 2):
                yield from on_sample.pair(design, k, j)
            return
        for spare in range(_SPARE_SAMPLES + 1):
            drawn = self._sample_for(spare)
            if kind == "estimate":
                yield from on_sample.estimate(design, drawn)
                continue
            for place in reversed(range(len(drawn.steps))):
                for forms in _at(design, drawn, place, kind):
                    yield from (one._replace(spare=spare) for one in forms)


def first_choices(design: Design, sample: Sample, seed: int) -> list[Question]:
    """What the seed asks if nothing leaks."""
    return [forms[0] for forms in _Candidates(design, sample, seed).first.values() if forms]


def questions(design: Design, sample: Sample, seed: int, wish: Wish = _ANYTHING) -> list[Question]:
    """One question of each kind that the sample allows: those on its steps, then a pair, then the estimate."""
    candidates, above = _Candidates(design, sample, seed), _setting(design)
    chosen: dict[str, Question] = {}

    def choose(kind: str, offered: Iterable[Question]) -> None:
        for one in offered:
            if (
                wish.suits(one)
                and fits_with(one, list(chosen.values()))
                and not holds_the_answer("", above, one)
            ):
                chosen[kind] = one
                return

    turns = [
        kind
        for kind in sorted(candidates.first, key=_turn)
        if wish.kinds is None or kind in wish.kinds
    ]
    for kind in turns:
        choose(kind, candidates.first[kind])
    for kind in turns:
        if kind not in chosen:
            choose(kind, candidates.stand_ins(kind))
    found = [chosen[kind] for kind in candidates.first if kind in chosen]
    return sorted(found, key=lambda one: math.inf if one.step is None else one.step)


def _turn(kind: str) -> int:
    if kind == "estimate":
        return -1
    return 1 + _GIVES_WAY.index(kind) if kind in _GIVES_WAY else 0


def _setting(design: Design) -> Facts:
    population = design.population
    return by_unit(population, population.everyone, {"Size": population.size})


def on_procedure(design: Design, sample: Sample, seed: int, wish: Wish = _ANYTHING) -> Exercise:
    whole = "the total size"
    if len(certain := design.selection.certain):
        whole = f"the size that is left without {design.population.name(*certain)}, which {'is' if len(certain) == 1 else 'are'} taken for certain"
    procedure, count = design.procedure, len(design.population)
    lead = f"We draw n = {design.n} of these {count} units by {procedure.mention}."
    if not procedure.fixed_size:
        lead = f"We aim at n = {design.n} of these {count} units by {procedure.mention}. The number drawn varies."
    if len(certain) or not any("where P is" in line for line in procedure.outline):
        lead += f" P is a unit's share of {whole}."
    asked = questions(design, sample, seed, wish)
    return Exercise(
        lead, _setting(design), design.procedure.outline, design.population, "Size", asked
    )
