"""What the visitor has asked for, and the plan that follows from it. The address holds it at every step."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import sampling_core as sc
from sampling_core import limits
from sampling_core.planning.reasons import warnings_of
from sampling_core.planning.sizing import Curve, inflated
from sampling_core.planning.strategies import Recipe, Strategy
from sampling_core.planning.variables import MOST_VARIABLES
from sampling_core.populations.groups import number_names
from sampling_core.simulation.measure import Measure

from ... import text
from ...server.caches import LIGHT_UNITS, latest, studied
from ...server.design_cache import CachedDesign, cached_design
from ...visit.state import State, column_list, flag, in_link, remembered, whole_numbers
from ...visit.structure import Structure
from .. import advice

HEIGHT = "clamp(300px, 100vh - 300px, 560px)"
LEAST_CV, MOST_CV = 0.01, 50.0
_OWN_Y = "the population's y"


class Sized(NamedTuple):
    answers: int
    points: dict[int, Measure]
    warnings: tuple[str, ...]


class Plan(NamedTuple):
    recipe: Recipe
    cached: CachedDesign
    estimator: str
    sized: Sized
    warnings: list[str]

    @property
    def in_words(self) -> str:
        return advice.in_words(self.recipe, self.cached.design, self.estimator)


class Brief:
    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        self.state, self.source, self.onward = state, state.source, onward
        population, self._controls = state.source.population, dict[str, tuple[Any, ...]]()
        self.columns = number_names(population)
        own = population.roles.get("y", _OWN_Y)
        self.columns += [own] * (population.y is not None and own not in self.columns)
        places = self._choice(
            "ys",
            [self.columns.index(own)] if population.y is not None else [],
            whole_numbers,
            lambda given: (
                len(given) <= MOST_VARIABLES and all(0 <= k < len(self.columns) for k in given)
            ),
            of=self.columns,
        )
        self.ys = [self.columns[k] for k in dict.fromkeys(places)]
        known = set(number_names(population))
        self.guides = {
            what: names
            for what in ("balance", "spread")
            if (
                names := self._choice(
                    what,
                    [],
                    lambda given: list(column_list(given)),
                    lambda given: len(given) <= limits.VARIABLES and set(given) <= known,
                    of=self.columns,
                )
            )
        }
        for need in advice.NEEDS:
            in_link(need, f"need {need}", False, flag, lambda given: True)
        self.needs = [need for need in advice.NEEDS if state.choices.get(f"need {need}")]
        by_precision = self._choice("goal", "n", str, ("n", "cv").__contains__) == "cv"
        percent = self._choice("cv", 2.0, float, lambda given: LEAST_CV <= given <= MOST_CV)
        self.cv = percent / 100 if by_precision else None
        self.response_rate = (
            self._choice("response", 100, int, lambda given: 5 <= given <= 100) / 100
        )
        self._key = (tuple(self.ys), tuple(self.needs), self.cv or state.n, repr(self.guides))
        self._strategy = self._choice(
            "strategy", "", str, lambda given: True, of=(self.source.key, self._key)
        )

    def _choice(
        self,
        name: str,
        default: Any,
        read: Callable[[str], Any],
        valid: Callable[[Any], bool],
        of: object = "",
    ) -> Any:
        """A choice is dropped when what it is `of` changes."""
        key = f"plan {name} {hash(repr(of))}"
        self._controls[name] = key, default, valid
        in_link(name, key, default, read, valid)
        return self.state.choices.get(key, default)

    def control(self, name: str) -> dict[str, Any]:
        return remembered(*self._controls[name])

    def choose(self, name: str, value: Any) -> None:
        self.state.choices[self._controls[name][0]] = value

    @property
    def y(self) -> dict[str, Any]:
        population = self.source.population
        return {name: population.y if name == _OWN_Y else name for name in self.ys}

    def advice(self) -> sc.Advice:
        goal = {"cv": self.cv} if self.cv else {"n": self.state.n}
        return advice.advised(
            self.source, self._key, y=self.y, needs=self.needs, **goal, **self.guides
        )

    @property
    def advice_code(self) -> str:
        goal = f"cv={self.cv!r}" if self.cv else f"n={self.state.n}"
        guides = "".join(f", {what}={text.code(names)}" for what, names in self.guides.items())
        ys = ", ".join("population.y" if name == _OWN_Y else text.code(name) for name in self.ys)
        return (
            f"import sampling_core as sc\n\n{self.source.code}\nadvice = sc.advise(population, {goal}, y=[{ys}], needs={self.needs}{guides})\n"
            "print(advice.design, advice.estimator, advice.design_effect, *advice.reasons, sep='\\n')"
        )

    def chosen(self, found: sc.Advice) -> str:
        return self._strategy if self._strategy in found.candidates else found.strategy

    def sized(self, found: sc.Advice) -> Sized:
        recipe, n = found.candidates[self.chosen(found)].recipe, self.state.n

        def work() -> Sized:
            curve = Curve.of(recipe, self.source.population, found.variables, found.scatter)
            answers = max(curve.least(self.cv), min(found.design.n, 2)) if self.cv else n
            points = curve.around(answers)
            if answers not in points:
                raise sc.NotApplicable(
                    "This strategy's variance cannot be worked out at this n. Choose another."
                )
            return Sized(answers, points, tuple(curve.doubts(answers, self.cv, self.response_rate)))

        return studied(("sized", recipe, self._key, self.response_rate < 1), work, self.source)

    def plan(self, found: sc.Advice) -> Plan:
        population, sized = self.source.population, self.sized(found)
        recipe, n = (
            found.candidates[self.chosen(found)].recipe,
            inflated(sized.answers, self.response_rate, len(population)),
        )
        work = partial(self._plan, recipe, n, sized, found)
        return latest(
            self.state,
            "plan",
            (self.source.key, self._key, recipe, n),
            work,
            heavy=len(population) > LIGHT_UNITS,
        )

    def _plan(self, recipe: Recipe, n: int, sized: Sized, found: sc.Advice) -> Plan:
        made = Strategy.on(found.design.population, n, recipe)
        structure = Structure.of(recipe.layers, made.design)
        cached = cached_design(self.source, made.design.procedure, n, recipe.options, structure)
        return Plan(
            recipe,
            cached,
            made.estimator.key,
            sized,
            [*warnings_of(made, found.variables), *sized.warnings],
        )
