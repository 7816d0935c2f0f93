"""Why a strategy is advised, and what to beware of, in sentences."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ... import thresholds
from ...designs.allocation import RULES
from ...numerics.notation import listing, num
from ..models.superpopulations import GAMMAS, INTERCEPTS
from ..remedies import Remedy, order_gain, remedy_for
from ..strategies import SAMPFORD, AppliedStrategy
from ..study_variables import Variable
from .scores import Candidate

_LIKE_Y = "another y with the same trend and as much scatter"
_CUTS = {
    0: "equally many units",
    0.5: "equal totals of the root of the size",
    1: "equal totals of the size",
}


class Explanation(NamedTuple):
    best: Candidate
    applied: AppliedStrategy
    """The best, set up with the y that fares worst."""
    rivals: Sequence[Candidate]
    """The others, the best first."""
    equals: Sequence[Candidate]
    variables: Sequence[Variable]

    def reasons(self, needs: list[str]) -> Iterator[str]:
        yield from self._on_variables() if self.variables else self._on_models()
        if self.applied.design.strata:
            yield how_stratified(self.applied)
        if "repeated" in needs:
            yield f"It can be kept or rotated by {self.applied.design.procedure.rotation}."
        if self.equals and not self.best.strategy.is_baseline:
            yield f"About as good: {listing([other.strategy.name for other in self.equals])}."

    def _on_variables(self) -> Iterator[str]:
        best, rivals = self.best, self.rivals
        if not self.best.strategy.is_baseline:
            several = len(self.variables) > 1
            which = f" for {self.variables[best.worst].name}, which fares worst" if several else ""
            yield (
                f"Its design effect is {best.effect.in_words()}{which}. That is its mean squared error divided by "
                "that of simple random sampling, so smaller is better. No other strategy on offer is clearly and reliably better."
            )
            if several:
                each = zip(self.variables, best.effects, strict=True)
                yield f"For each variable: {'; '.join(f'{one.name} {effect.in_words()}' for one, effect in each)}."
            if check := best.perturbed[best.worst]:
                yield f"What you measure will differ from this y. On {_LIKE_Y}, expect {num(check, 2)} (approximate)."
        elif not best.errors[0].value:
            yield "Simple random sampling has no error at all here, so nothing can beat it."
            return
        else:
            why = (
                f"the best of them has a design effect of {rivals[0].effect.in_words()}"
                if rivals
                else "nothing else meets your needs"
            )
            yield f"None of the other strategies clearly and reliably beats simple random sampling here: {why}."
            yield "It is also the easiest to carry out and to explain."
        lucky = min(rivals, key=lambda other: other.price * other.losses.max(), default=best)
        if (
            lucky.price * lucky.losses.max() < thresholds.CLEARLY_LOWER * best.losses.max()
            and lucky.perturbed_loss > best.perturbed_loss
        ):
            k = lucky.worst if lucky.perturbed[lucky.worst] else int(lucky.perturbed.argmax())
            comb = lucky.strategy.spec.entry.follows_list
            why = (
                "hangs on the order of the list, in which many pairs can never be drawn together"
                if comb
                else "may be an accident"
            )
            yield (
                f"{lucky.strategy.name} looks better on this very y, at {lucky.effects[k].in_words()}, but has "
                f"{num(lucky.perturbed[k], 2)} (approximate) on {_LIKE_Y}, so its lead {why}."
            )

    def _on_models(self) -> Iterator[str]:
        losses = self.best.losses
        yield (
            f"With no y, the strategies were compared under {len(losses)} models in which y follows the size, with an intercept of "
            f"0 to {max(INTERCEPTS)} mean sizes and a scatter that grows as size to a power, gamma, of 0 to {max(GAMMAS)}."
        )
        yield (
            f"This one loses least: its expected squared error is {num(losses.min(), 2)} to {num(losses.max(), 2)} times "
            "the Godambe-Joshi bound, the least that any unbiased strategy can have (approximate)."
        )
        if by_size := self._rival(SAMPFORD):
            yield (
                f"Drawing in proportion to size has {num(by_size.losses.min(), 2)} times the bound at its best, "
                f"and {num(by_size.losses.max(), 3)} at its worst (approximate)."
            )

    def _rival(self, key: str) -> Candidate | None:
        return {other.strategy.key: other for other in self.rivals}.get(key)

    def remedies(self) -> Iterator[Remedy]:
        """For the winner, and for sampling by size if that would gain by one."""
        if not self.variables:
            return
        best, worst = self.best, self.best.worst
        if own := remedy_for(self.applied, best.errors[worst]):
            yield own
        by_size = [
            other
            for other in self.rivals
            if other.by_size and not other.strategy.spec.is_stratified
        ]
        if by_size and not best.by_size:
            rival = self._rival(SAMPFORD) or by_size[0]
            design = self.applied.design
            remedy = remedy_for(rival.strategy.on(design.population, design.n), rival.errors[worst])
            if remedy and (
                not best.strategy.spec.is_stratified
                or remedy.design_effect.value < thresholds.REMEDY_CATCHES_UP * best.effect.value
            ):
                yield remedy

    def caveats(self) -> list[str]:
        gain = order_gain(self.applied, self.best.errors[self.best.worst]) if self.variables else ""
        return [*filter(None, [gain]), *map(_as_price, self.applied.warnings(self.variables))]


def how_stratified(applied: AppliedStrategy) -> str:
    spec, design = applied.strategy.spec, applied.design
    assert design.strata and design.allocation  # noqa: PT018
    strata = f"The strata are the {len(design.allocation)} values of {spec.strata}"
    if spec.size_power is not None:
        cut = _CUTS.get(
            spec.size_power, f"equal totals of the size to the power {spec.size_power:g}"
        )
        strata = f"The {spec.strata_name} have about {cut}"
    rule = RULES[spec.allocation if isinstance(spec.allocation, str) else "neyman"]
    shares = np.array(list(design.allocation.values()))
    whole = [design.strata.names[h] for h in np.flatnonzero(shares == design.strata.totals())]
    return f"{strata}, and share the sample {rule}." + (
        f" All of {listing(whole)} is taken." if whole else ""
    )


def _as_price(warning: str) -> str:
    """Beside a recommendation, a bare "use another" would contradict it."""
    cause, _, remedy = warning.rpartition(": ")
    if remedy.startswith("use"):
        return f"{cause}: if that matters more than precision, {remedy}"
    return warning
