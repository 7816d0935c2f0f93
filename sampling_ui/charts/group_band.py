"""The band above a step that shows all the strata, or all the clusters drawn, with their units inside."""

from collections.abc import Sequence

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Ints
from sampling_core.populations.groups import Partition
from sampling_core.stepping.steps import Among, Finished, Step, window

from .. import text
from .figure import thinned
from .scene import Scene

_ROOMY = 10
"""Up to this many groups, each has its full heading. Up to `_DOTTED`, each has its label and some of its units."""
_DOTTED = 40
_MOST = 150


def band_of(
    design: sc.Design, steps: Sequence[Step], place: int, scene: Scene, certain: Ints
) -> str:
    """Nothing, for a design without strata or stages."""
    step, held, noun = steps[place], scene.held, scene.population.noun
    among = step.among
    if isinstance(step, Finished) and (among := steps[place - 1].among):
        among = among._replace(current=None)
    if among is None and design.clusters:  # the first stage: each cluster joins as it is drawn
        drawn = np.array(list(dict.fromkeys(held)), dtype=np.intp)
        if not len(drawn):
            return f"<p>None of the {len(design.clusters.keys):,} clusters has been drawn yet.</p>"
        latest = step.added[-1] if step.added else None
        among, held, noun = Among(design.clusters, drawn, 0 * drawn, latest), [], "unit"
    if among is None:
        return ""
    around = design.strata if among.groups is design.clusters else None
    return _Band(among, np.array(held, dtype=np.intp), certain, noun, around).html()


class _Band:
    def __init__(
        self, among: Among, held: Ints, certain: Ints, noun: str, strata: Partition | None
    ) -> None:
        """`strata` are those that the groups lie in, if they are clusters."""
        self._strata = strata
        self._among, self._held, self._certain, self._noun = among, held, certain, noun
        self._groups = groups = among.groups
        self._counts = groups.totals()
        self._drawn = np.bincount(groups.number_of[held], minlength=len(self._counts))

    def html(self) -> str:
        numbers, current = self._among.numbers.tolist(), self._among.current
        focus = numbers.index(current) if current in numbers else 0
        part = window(len(numbers), focus, most=_MOST, width=_MOST)
        boxes = "".join(self._box(place) for place in range(part.start, part.stop))
        before = f"<p>{part.start:,} before</p>" if part.start else ""
        after = f"<p>{len(numbers) - part.stop:,} more</p>" if part.stop < len(numbers) else ""
        return before + boxes + after

    def _box(self, place: int) -> str:
        among, many = self._among, len(self._among.numbers)
        number, take = int(among.numbers[place]), int(among.takes[place])
        label = self._groups._replace(keys=[self._groups.keys[number]]).labels[0]
        name, count = f"{self._groups.noun.capitalize()} {label}", int(self._counts[number])
        tally = f"{count:,} {self._noun}{'s' if count > 1 else ''}"
        if take:
            tally = f"{self._drawn[number]:,} drawn of {count:,}"
        if strata := self._strata:
            h = strata.number_of[np.argmax(self._groups.number_of == number)]
            tally += text.html(f" · {text.short(strata.names[h], 24)}")
        is_current, is_done = number == among.current, 0 < take <= self._drawn[number]
        style, inside = "lab-done" if is_done else "", ""
        if is_current or many <= _ROOMY:
            heading = f"<b>{text.html(text.short(name, 24))}</b><span>{tally}</span>"
            inside = heading + self._dots(number, 48 if many <= 4 or is_current else 36)
        elif many <= _DOTTED:
            inside = f"<span>{text.html(text.short(label))}</span>{self._dots(number, 360 // many)}"
        else:
            style += " lab-slim"
        current = " aria-current=step" if is_current else ""
        return f'<div class="lab-group {style}" title="{text.html(name)}: {tally}"{current}>{inside}</div>'

    def _dots(self, number: int, most: int) -> str:
        """A dot for each unit. A large group shows the units that were drawn, among some of the others."""
        members = np.flatnonzero(self._groups.number_of == number)
        drawn = np.isin(members, self._held)
        if len(members) > most:
            share = max(round(most * drawn.mean()), min(int(drawn.sum()), most // 2))
            kept, others = np.flatnonzero(drawn), np.flatnonzero(~drawn)
            shown = np.union1d(
                kept[thinned(len(kept), share)], others[thinned(len(others), most - share)]
            )
            members, drawn = members[shown], drawn[shown]
        styles = np.select(
            [drawn & np.isin(members, self._certain), drawn], ["lab-sure", "lab-in"], ""
        )
        size = 11 if len(members) <= 20 and len(self._among.numbers) <= _ROOMY else 7
        dots = "".join(f'<i class="{style}"></i>' for style in styles)
        return f'<div style="--dot:{size}px">{dots}</div>'
