"""What the newer designs share in telling their steps, of which there is about one for each unit."""

from collections.abc import Sequence

import numpy as np

from ...chance import Chance
from ...numerics.arrays import Ints
from ...numerics.notation import counted
from ...stepping.steps import MOST_SHOWN

LATER = "It is later than Brewer and Hanif's book, so it has no number there."
_MOST_STEPS = 600


class Teller:
    """On a long list only every so many moves get a step, which then also reports those since the last."""

    def __init__(self, chance: Chance, moves: int, noun: str) -> None:
        self._chance, self._stride, self._noun = chance, -(-moves // _MOST_STEPS), noun
        self._untold, self._told = 0, 0
        self.drawn: list[int] = []

    def is_due(self, *, anyway: bool = False) -> bool:
        self._untold += 1
        return self._chance.recording and (anyway or self._untold >= self._stride)

    def news(self) -> tuple[str, tuple[int, ...]]:
        """How the step's sentence opens, and the units that it adds."""
        skipped, added = self._untold - 1, self._chance.frame.at(self.drawn[self._told :])
        self._untold, self._told = 0, len(self.drawn)
        return (f"{counted(skipped, self._noun)} are not shown. " if skipped > 1 else "") + (
            f"One {self._noun} is not shown. " if skipped == 1 else ""
        ), added


def some_with(order: Ints, moved: Sequence[int], most: int = MOST_SHOWN) -> tuple[Ints, Ints]:
    """The units to show: all of a short list, and of a long one those that move among evenly spread others."""
    if len(order) > most:
        order = np.union1d(order[:: -(-len(order) // most)], moved)
    return order, np.array([np.flatnonzero(order == unit)[0] for unit in moved])
