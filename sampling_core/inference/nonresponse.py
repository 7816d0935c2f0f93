"""Reweighting for missing answers, among the units that were asked, and never across the take-all line.

The reweighted total is the design's own estimate for a filled-in variable, so every estimator and
variance estimator applies unchanged. One term is added, for the chance in who answers (the reverse
approach of Shao and Steel 1999).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import BadInput
from ..estimators.totals.catalogue import Estimator
from ..numerics.arrays import Bools, Floats, Ints, joined, quotient
from ..numerics.notation import listing
from ..schemes.base import Scheme
from .question import Domain, is_indicator
from .rows import WeightedRows


class TooFewAnswers(BadInput):
    pass


class Filled(NamedTuple):
    """Each part is linear in y, so a ratio can be linearised afterwards."""

    for_total: Floats
    for_variance: Floats
    """The same, with residuals that allow for the degree of freedom that each class costs."""
    errors: Floats
    """Their squares add up to the variance that comes from who answers."""


class _Pool(NamedTuple):
    """Rows among which the answers stand in for the blanks, class by class."""

    rows: Ints
    answered: Bools
    classes: Ints
    weights: Floats
    uncounted: Floats

    def _sums(self, values: Floats | Bools) -> Floats:
        return np.asarray(np.bincount(self.classes, values), dtype=float)[self.classes]

    def rates(self, measure: Floats) -> Floats:
        mass = self.weights * measure
        return quotient(self._sums(mass * self.answered), self._sums(mass), 1)

    def filled(self, y: Floats, measure: Floats, x: Floats | None = None) -> Filled:
        """The weights of the answers rise until they stand for the same total of `measure` as their whole class.

        If the estimator fits y to the columns `x`, it is the residuals that are reweighted.
        """
        answered, weights, sums = self.answered, self.weights, self._sums
        y, fit, rate = np.where(answered, y, 0), np.zeros(len(y)), self.rates(measure)
        if x is not None and answered.sum() > 2 * x.shape[1]:
            x, roots = quotient(x, np.abs(x).max(axis=0), 0), np.sqrt(weights * answered)
            fit = x @ np.linalg.lstsq(x * roots[:, None], y * roots)[0]
        seen = sums(weights * measure * answered)
        fit = fit + measure * quotient(sums(weights * (y - fit) * answered), seen, 0)
        errors = quotient((y - fit) * answered, rate, 0)
        r, n = sums(answered), sums(np.ones(len(y)))
        spared = quotient(r, r - 1, 1)
        return Filled(
            np.where(r < n, fit + errors, y),
            np.where(r < n, fit + errors * np.sqrt(spared * (n - 1) / n), y),
            errors * np.sqrt(self.uncounted * weights * np.maximum(1 - rate, 0) * spared),
        )


def joined_strata(sampled: Sequence[int], answers: Sequence[int]) -> list[int]:
    """Each stratum's class. One that misses answers and has fewer than two joins its neighbour."""
    groups: list[list[int]] = []

    def short(group: list[int]) -> bool:
        return sum(answers[h] for h in group) < min(2, sum(sampled[h] for h in group))

    for h in (h for h, count in enumerate(sampled) if count):
        if groups and short(groups[-1]):
            groups[-1].append(h)
        else:
            groups.append([h])
    while len(groups) > 1 and short(groups[-1]):
        groups[-2:] = [groups[-2] + groups[-1]]
    number = {h: place for place, group in enumerate(groups) for h in group}
    return [number.get(h, 0) for h in range(len(sampled))]


def _classes(stratum: Ints, answered: Bools, names: Sequence[str]) -> tuple[Ints, list[str]]:
    """Each row's class, and the names of the strata that had to join another."""
    sampled, answers = (np.bincount(stratum, w, len(names)) for w in (None, answered))
    number = np.array(joined_strata(sampled.tolist(), answers.tolist()), dtype=np.intp)
    lacking = np.flatnonzero(answers < np.minimum(sampled, 2)).tolist()
    return number[stratum], [names[h] for h in lacking if np.ptp(stratum)]


def class_measure(selection: Scheme, size: Floats) -> Floats:
    """What the answers of a class must stand for: its total size, or its number of units."""
    return size if selection.reweights_by_size and size.all() else np.ones(len(size))


def model_columns(
    estimator: Estimator, size: Floats, others: Floats | None = None
) -> Floats | None:
    """What the estimator fits y to, if anything. `others` take the size's place in a regression."""
    if estimator.fits_a_line:
        return np.column_stack([np.ones(len(size)), size if others is None else others])
    return size[:, None] if estimator.has_model else None


class _Filling:
    """One question: those who answered it stand in for the others who were asked."""

    def __init__(self, rows: WeightedRows, asked: Bools, answered: Bools, weights: Floats) -> None:
        self._rows, self._asked, self._weights = rows, asked, weights
        self._answered = answered = answered & asked
        self.borrowing: list[str] = []
        self.lost = np.flatnonzero(asked & rows.certain & ~answered)
        """The take-all units without an answer."""
        self.drawn, self.certain = self._pool(~rows.certain, 1), self._pool(rows.certain, 2)
        if not answered.any() or (not self.drawn and (asked & ~answered & ~rows.certain).any()):
            raise TooFewAnswers(
                "None of the units drawn by chance has an answer, so nothing can stand in for them."
            )
        self.weights = np.where(answered, weights, 0)
        """After this step."""
        for pool, measure in ((self.drawn, rows.measure), (self.certain, np.ones(len(asked)))):
            if pool:
                own = pool.rows
                self.weights[own] = quotient(self.weights[own], pool.rates(measure[own]), 0)

    def _pool(self, among: Bools, fewest: int) -> _Pool | None:
        rows, own = self._rows, np.flatnonzero(self._asked & among)
        answered = self._answered[own]
        if answered.all() or answered.sum() < fewest:
            return None
        classes, borrowing = _classes(rows.stratum[own], answered, rows.strata)
        self.borrowing += borrowing if fewest == 1 else []
        return _Pool(own, answered, classes, self._weights[own], rows.uncounted[own])

    def filled(self, y: Floats, take_all_measure: Floats, x: Floats | None) -> Filled:
        y = np.where(self._answered, y, 0)
        for_total, for_variance, errors = y.copy(), y.copy(), []
        for pool, measure, columns in (
            (self.drawn, self._rows.measure, x),
            (self.certain, take_all_measure, None),
        ):
            if pool:
                own = pool.rows
                found = pool.filled(y[own], measure[own], None if columns is None else columns[own])
                for_total[own], for_variance[own] = found.for_total, found.for_variance
                errors.append(found.errors)
        if len(self.lost) and not self.certain:
            guesses, error = self._guessed(y, take_all_measure)
            for_total[self.lost] = for_variance[self.lost] = guesses
            errors.append(np.array([error]))
        return Filled(for_total, for_variance, joined(errors))

    @property
    def has_take_all_answers(self) -> bool:
        return bool((self._answered & self._rows.certain).any())

    def _guessed(self, y: Floats, measure: Floats) -> tuple[Floats, float]:
        """With fewer than two take-all answers, only the other answers can show how far off a guess may be."""
        donors = (
            self._answered & self._rows.certain if self.has_take_all_answers else self._answered
        )
        mass = (self._weights * measure)[donors]
        rate = float(self._weights[donors] @ y[donors] / mass.sum())
        rates, lost = y[self._answered] / measure[self._answered], measure[self.lost]
        scatter = float(np.std(rates, ddof=1)) if len(rates) > 1 else np.nan
        reach = np.sqrt(lost @ lost + lost.sum() ** 2 * (mass @ mass) / mass.sum() ** 2)
        return rate * lost, scatter * float(reach)


class Reweighting:
    """First for units that did not say whether they lie in the domain, and then for y, within the domain."""

    def __init__(self, rows: WeightedRows, y: Floats, domain: Domain, *, is_share: bool) -> None:
        self._rows, self._is_share, self._steps = rows, is_share, list[_Filling]()
        self.weights, self._inside, self._blank = rows.weights, domain.inside, np.isnan(y)
        self._possible, asked = domain.possible, np.ones(len(y), dtype=bool)
        # A question that filters a later one has fewer blanks.
        for condition in sorted(domain.conditions, key=lambda one: int(one.unknown.sum())):
            self._add(asked, ~(condition.unknown & self._possible))
            asked = asked & condition.met
        self._add(asked, ~self._blank)
        seen = self._inside & ~self._blank
        self.by_size = not is_share and follows_size(y[seen], rows.size[seen]) and rows.size.all()

    def freedom(self, *, take_all: bool) -> int | None:
        """Answers less classes, if these units were reweighted."""
        last = self._steps[-1]
        pool = last.certain if take_all else last.drawn
        return int(pool.answered.sum() - pool.classes.max() - 1) if pool else None

    def _add(self, asked: Bools, answered: Bools) -> None:
        if (asked & ~answered).any():
            self._steps.append(_Filling(self._rows, asked, answered, self.weights))
            self.weights = self._steps[-1].weights

    def filled(self, y: Floats, *, counting: bool = False) -> Filled:
        """A take-all unit is one unit whatever its size, so `counting` never goes by size."""
        rows, y = self._rows, np.where(self._inside, y, 0)
        measure = rows.size if self.by_size and not counting else np.ones(len(y))
        x, found = None if self._is_share else rows.x, Filled(y, y, np.empty(0))
        for step in reversed(self._steps):
            outer = step.filled(found.for_total, measure, x)
            if found.for_variance is not found.for_total:
                spread = step.filled(found.for_variance, measure, x).for_variance
                outer = outer._replace(for_variance=spread)
            found = outer._replace(errors=np.append(found.errors, outer.errors))
        return found

    def notes(self) -> Iterator[str]:
        rows, lacking = self._rows, self._possible & self._blank
        pools = [step.drawn for step in self._steps if step.drawn]
        where = " within each stratum" if any(pool.classes.any() for pool in pools) else ""
        unsure = int(np.count_nonzero(lacking & ~self._inside))
        perhaps = (
            f" ({unsure:,} of them did not say whether they belong to this group)" if unsure else ""
        )
        yield (
            f"{lacking.sum():,} of the {self._possible.sum():,} units gave no answer{perhaps}, and the others were reweighted{where} "
            "to stand for them. This assumes that those who did not answer are like those who did. If they are not, "
            "the estimate is off by more than the interval shows."
        )
        if borrowing := list(
            dict.fromkeys(name for step in self._steps for name in step.borrowing)
        ):
            there = "" if self._possible.all() else " in this part of the population"
            yield (
                f"Fewer than two answers came from {listing(borrowing)}{there}, so answers from a neighbouring stratum "
                "stand in for the missing ones, and they may differ: try to get more answers there."
            )
        lost = np.flatnonzero(lacking & rows.certain)
        if len(lost) and not rows.certain.all():
            among = any(step.has_take_all_answers for step in self._steps if len(step.lost))
            scaled = (
                ", scaled to its size. A unit this large can move the whole estimate"
                if self.by_size
                else ""
            )
            donors = (
                "the other units taken for certain" if among else "the smaller units that answered"
            )
            yield (
                f"No answer came from {rows.named(lost)}, taken for certain. Each such unit was given a guess, based on "
                f"{donors}{scaled}: try again to get the real answer."
            )


def follows_size(y: Floats, size: Floats) -> bool:
    """Whether y over the size varies no more than y does, each against its mean."""
    if not size.all() or (is_indicator(y) and np.ptp(y) > 0):
        return False
    rates = y / size
    return bool(rates.std() * abs(y.mean()) <= (1 + 1e-9) * y.std() * abs(rates.mean()))
