"""The ruler and comb that the systematic procedures share."""

from dataclasses import replace

import numpy as np

from ...chance import Chance
from ...numerics.arrays import Ints
from ...numerics.notation import frac, num, tex
from ...stepping.dice import NUDGE
from ...stepping.steps import Ruler


class Comb:
    """Units of whole-number `lengths` lie in `order`, under `count` teeth that are `skip` apart."""

    def __init__(self, chance: Chance, lengths: Ints, order: Ints, skip: int, count: int) -> None:
        self._chance, self._order, self._skip, self._count = chance, order, skip, count
        self._ends = np.cumsum(lengths[order])
        frame = chance.frame
        scale = float(frame.size.sum() / self._ends[-1])
        self._ruler = Ruler(
            sentence="",
            units=frame.positions[order],
            edges=np.append(0, self._ends) * scale,
            skip=skip * scale,
            teeth=np.empty(0),
            hits=np.empty(0, dtype=np.intp),
        )

    def lay_out(self, *, line: int) -> None:
        total, skip = self._ruler.edges[-1], self._ruler.skip
        sentence = (
            "The units lie end to end, each as long as its size, and the teeth of the comb will be "
            f"{num(skip)} apart."
        )
        formula = rf"\text{{skip}} = {frac(total, self._count)} = {tex(skip)}"
        self._chance.show(replace(self._ruler, sentence=sentence, formula=formula, line=line))

    def drop(self, *, line: int, whose: str = "The") -> None:
        number = self._chance.point(lambda: self._ends % self._skip / self._skip)
        start, skip = number * self._ruler.skip, self._ruler.skip
        self.place(
            whole_part(number, self._skip),
            start,
            sentence=f"{whose} random number {num(number)} puts the first tooth at {num(start)}.",
            formula=rf"\text{{start}} = {tex(number)} \times {tex(skip)} = {tex(start)}",
            line=line,
        )

    def place(self, whole: int, start: float, *, sentence: str, formula: str, line: int) -> None:
        """Put the first tooth at `start`, which is `whole` on the whole-number ruler."""
        hits = np.searchsorted(self._ends, whole + self._skip * np.arange(self._count), "right")
        teeth = start + self._ruler.skip * np.arange(self._count)
        self._ruler = replace(self._ruler, teeth=teeth, hits=hits)
        self._chance.show(replace(self._ruler, sentence=sentence, formula=formula, line=line))

    def read(self, *, line: int, but: int | None = None) -> list[int]:
        """`but` is a tooth whose unit is already in the sample. It comes first."""
        chance, ruler = self._chance, self._ruler
        units: list[int] = self._order[ruler.hits].tolist()
        teeth = [tooth for tooth in range(self._count) if tooth != but]
        for tooth in teeth if chance.recording else ():
            at, hit = ruler.teeth[tooth], ruler.hits[tooth]
            low, high = ruler.edges[hit : hit + 2]
            place = rf"{tex(ruler.teeth[0])} + {tooth} \times {tex(ruler.skip)} = {tex(at)}"
            step = replace(
                ruler,
                sentence=f"Tooth {tooth + 1}, at {num(at)}, falls on {chance.frame.name(units[tooth])}.",
                formula=rf"{place} \in [{tex(low)},\ {tex(high)})",
                line=line,
                added=chance.frame.at([units[tooth]]),
                read=tooth + 1,
            )
            chance.show(step)
        return [units[tooth] for tooth in (teeth if but is None else [but, *teeth])]


def whole_part(number: float, skip: int) -> int:
    return min(int(number * NUDGE * skip), skip - 1)
