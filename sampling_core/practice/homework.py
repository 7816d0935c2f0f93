"""Homework: many variants of the same questions, each with its own numbers.

Every question stands alone with its setting, because a course's website picks each from another variant.
"""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from .. import limits
from ..catalogue import find
from ..designs.constructors import design
from ..designs.sample_code import CODE_LETTERS
from ..errors import NotApplicable, SamplingError
from ..numerics import streams
from ..numerics.arrays import Floats
from ..numerics.notation import num
from ..populations.examples import example
from ..populations.population import Population
from ..procedure import Case, Procedure
from ..progress import pulse
from .exercise import Exercise, Mistake, Question
from .leaks import fits_with, keeps_its_answers
from .on_steps import WHOLE_ROW
from .questions import MOST_UNITS, Wish, on_procedure
from .topics import TOPICS

MOST_VARIANTS = 300
MOST_TOPICS = 8
_TRIALS = 12
"""So many sets of numbers decide which kinds of question a procedure gets."""
_OFTEN_ENOUGH = 0.4
_SHARES_ALIKE = ((0, 3), (0.35, 12), (1, 0))
"""The share of the earlier variants that may have the same answer, and after how many refusals in a row the next share applies."""
_PATIENCE = 300
_SEVEN_SIZES = (4, 8, 11, 14, 18, 21, 24)
"""In place of the book's nine, whose lists of samples are too long for a sheet."""
_MOST_COLUMNS = 24
_LEAST_ANSWER = 0.01
"""Canvas keeps four decimals, which is too few for a smaller answer."""


class Model(NamedTuple):
    """The population whose sizes a procedure's variants resemble, and whose labels they keep."""

    population: Population
    n: int


class Section(NamedTuple):
    title: str
    variants: list[Exercise]


class Homework(NamedTuple):
    secret: int
    """Whoever has it can make the key, so nothing that a student gets may hold it."""
    sections: Sequence[Section]

    @property
    def name(self) -> str:
        """The same on the worksheets and on their key. The secret cannot be found from it."""
        firsts = [
            (one.title, one.variants[0].lead, one.variants[0].setting) for one in self.sections
        ]
        digest = hashlib.sha256(repr((self.secret, firsts)).encode()).digest()
        return "".join(CODE_LETTERS[byte % len(CODE_LETTERS)] for byte in digest[:4])

    @property
    def variants(self) -> int:
        return len(self.sections[0].variants)

    def numbered(self) -> Iterator[tuple[int, Section, int]]:
        """Each question's number on the sheet, its section, and its place there."""
        places = (
            (one, place) for one in self.sections for place in range(len(one.variants[0].questions))
        )
        return ((number, *found) for number, found in enumerate(places, 1))


def section(key: str, variants: int, secret: int, model: Model | None = None) -> Section:
    """On a topic or a procedure. Asking for more variants leaves the earlier ones as they were."""
    limits.require(
        variants, MOST_VARIANTS, "Homework would have {} variants", "Let some students share one"
    )
    rng = streams.seeded([secret, 6, *key.encode()])
    if key in TOPICS:
        title, make = TOPICS[key]
        return Section(title, _different(partial(make, rng), variants, title))
    procedure = find(key)
    return Section(
        procedure.name, _different(_maker(procedure, model, rng), variants, procedure.mention)
    )


class _AnswerTally:
    """Keeps the variants of one question from sharing an answer, as far as it has answers enough."""

    def __init__(self) -> None:
        self.times, self._limits, self._refused = Counter[str](), list(_SHARES_ALIKE), 0

    def allows(self, answer: str) -> bool:
        share, patience = self._limits[0]
        if self.times[answer] <= share * self.times.total():
            self._refused = 0
            return True
        self._refused += 1
        if self._refused == patience:
            self._limits, self._refused = self._limits[1:], 0
        return False


def _different(make: Callable[[], Exercise | None], count: int, name: str) -> list[Exercise]:
    found: dict[object, Exercise] = {}
    repeats, misses = defaultdict[int, _AnswerTally](_AnswerTally), 0
    while len(found) < count:
        pulse()
        made, misses = make(), misses + 1
        if made and keeps_its_answers(made) and all(map(_suits, made.questions)):
            answers = tuple(question.written_answer for question in made.questions)
            allowed = [repeats[place].allows(one) for place, one in enumerate(answers)]
            if all(allowed) and answers not in found:
                found[answers], misses = made, 0
                for place, one in enumerate(answers):
                    repeats[place].times[one] += 1
        if misses > _PATIENCE:
            raise NotApplicable(
                f"{name} gave only {len(found)} variants with different answers. Ask for fewer, or choose another topic."
            )
    return list(found.values())


def _suits(question: Question) -> bool:
    if question.facts and len(question.facts[0]) > 1 + _MOST_COLUMNS:
        return False
    is_sure = len(question.choices) == 1 or (question.kind, question.answer) == (
        "probability",
        (1,),
    )
    if is_sure or (question.answer == (0,) and not question.facts):  # nothing to work out
        return False
    return isinstance(question.answer, str) or not 0 < abs(question.answer[0]) < _LEAST_ANSWER


def _model_of(case: Case) -> Model:
    if case.population == "book-9":
        return Model(Population(_SEVEN_SIZES), case.n)
    given = case.population
    return Model(example(given) if isinstance(given, str) else Population(given), case.n)


def _maker(
    procedure: Procedure, model: Model | None, rng: np.random.Generator
) -> Callable[[], Exercise | None]:
    case = procedure.homework or procedure.example
    model, options = (model, {}) if model else (_model_of(case), dict(case.options))
    limits.require(
        len(model.population),
        MOST_UNITS,
        "Students would work through {} units",
        "Use the procedure's own example",
    )
    # If the procedure does not apply to the model, this refusal names the cause.
    selection = design(procedure.key, *model, **options).selection
    if not selection.n:
        raise NotApplicable(
            f"With n = {model.n}, nothing is left to chance, so there is nothing to ask. Use a smaller n."
        )

    def trial(
        rng: np.random.Generator, plain: bool, only: set[str] | None = None
    ) -> Exercise | None:
        def wanted(one: Question) -> bool:
            return _suits(one) and (one.kind != "probability" or one.is_plain == plain)

        seed = int(rng.integers(2**32))
        try:
            made = design(procedure.key, _resembling(model.population, rng), model.n, **options)
            if len(made.selection.certain) > len(selection.certain):
                return None
            found = on_procedure(made, made.draw(seed), seed, Wish(only, wanted))
        except SamplingError:  # many procedures apply only to some sizes
            return None
        kept: list[Question] = []
        for one in sorted(map(_one_number, found.questions), key=lambda one: _order(one.kind)):
            if _suits(one) and fits_with(one, kept):
                kept.append(one)
        return found._replace(questions=kept)

    # All students get a draw that is equally hard, and one with the procedure's own rule if it has any.
    plain = False
    if "probability" not in (kinds := _usual_kinds(partial(trial, plain=plain))):
        plain = True
        kinds = _usual_kinds(partial(trial, plain=plain))
    if not kinds:
        raise NotApplicable(
            f"{procedure.mention} hardly ever applies to sizes near these, with n = {model.n}. Use the procedure's own example."
        )

    def make() -> Exercise | None:
        found = trial(rng, plain, kinds)
        return found if found and set(_kinds(found)) == kinds else None

    return make


def _usual_kinds(trial: Callable[[np.random.Generator], Exercise | None]) -> set[str]:
    """The kinds of question that can often enough be asked together. They are the same for every secret."""
    rng = streams.seeded(0)
    tried = [*map(_kinds, islice(filter(None, (trial(rng) for _ in range(_PATIENCE))), _TRIALS))]
    kinds: set[str] = set()
    for kind in sorted({*chain.from_iterable(tried)}, key=_order):
        if sum({kind, *kinds} <= set(one) for one in tried) >= _OFTEN_ENOUGH * len(tried):
            kinds.add(kind)
    return kinds


def _kinds(exercise: Exercise) -> tuple[str, ...]:
    return tuple(question.kind for question in exercise.questions)


def _order(kind: str) -> tuple[int, str]:
    """The same for every variant, whichever steps its questions are about."""
    later = ("landing", "duel for a place", "path", "tooth", "pair", "estimate")
    return 1 + later.index(kind) if kind in later else 0, kind


def _resembling(population: Population, rng: np.random.Generator) -> Population:
    """Whole sizes with the same total, each up to a third off, and a y that follows them."""
    step = 10.0 ** (math.floor(math.log10(population.size.max())) - 1)
    own = population.size / step
    size = _whole(
        own * (1 + (0.1 + 0.6 * rng.random()) * (rng.random(len(own)) - 0.5)), round(own.sum())
    )
    y = np.round(size * rng.integers(2, 6) * (0.8 + 0.4 * rng.random(len(size))))
    labels = population.labels
    if len({" ".join(label.casefold().split()) for label in labels} - {""}) < len(labels):
        labels = Population(size).labels  # an answer must name one unit
    return Population(size * max(step, 1), y * max(step, 1), labels)


def _whole(sizes: Floats, total: int) -> Floats:
    """None that is positive is rounded to zero."""
    ends = np.round(np.cumsum(sizes) * total / sizes.sum())
    return np.asarray(np.maximum(np.diff(ends, prepend=0), sizes > 0))


def _one_number(question: Question) -> Question:
    """A course's website marks one number, so a tableau is asked for one entry of its next row."""
    if isinstance(question.answer, str) or len(question.answer) == 1:
        return question
    before, after = question.facts[1][1:], question.answer
    place = max(range(len(after)), key=lambda k: (num(after[k]) != before[k], after[k]))
    ask = f"What is the entry of unit {question.facts[0][1 + place]} in the next row?"
    return question._replace(
        prompt=question.prompt.replace(WHOLE_ROW, ask),
        answer=after[place : place + 1],
        mistakes=tuple(
            Mistake(one.answer[place : place + 1], one.words) for one in question.mistakes
        ),
    )
