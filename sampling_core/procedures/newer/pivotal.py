"""The pivotal and local pivotal methods: two units at a time duel for their probability."""

import numpy as np

from ...chance import Chance
from ...frame import Frame
from ...laws.draw_by_draw.chromy import ChromyLaw
from ...laws.splitting.pivotal import LISTED_UNITS, LocalPivotalLaw, RandomPivotalLaw, duel
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import capital, frac, num, tex
from ...numerics.space import in_range
from ...populations.groups import Variables
from ...procedure import NEWER, Case, Option, Plan, procedure
from ...stepping.steps import MOST_SHOWN, Duel
from ..moves import random_order
from .narration import LATER, Teller, some_with

_POUR = (
    "If their πk total less than 1, the winner takes it all and the loser is out",
    "Otherwise the winner is in, and the loser keeps their total less 1",
)
_MOST_ON_A_MAP = 1_000


class _Ring:
    """The units' probabilities as the duels go on."""

    def __init__(self, chance: Chance, order: Ints, places: Variables | None = None) -> None:
        self._chance, self._order, self._places = chance, order, places
        lengths, self._interval = chance.frame.quick_line
        self._values: list[int] = lengths.tolist()
        self._open = int(np.count_nonzero(lengths % self._interval))
        self.teller = Teller(chance, self._open, "duel")
        # A π within rounding of 1 fills its whole interval, and needs no duel.
        self.teller.drawn = np.flatnonzero(lengths == self._interval).tolist()

    def is_open(self, unit: int) -> bool:
        return 0 < self._values[unit] < self._interval

    def fight(self, one: int, other: int) -> None:
        values, frame, pair = self._values, self._chance.frame, (one, other)
        p, high, low = duel(values[one], values[other], self._interval)
        way, number = self._chance.toss(p, lambda k: f"{frame.label(pair[k])} wins")
        self._open -= (high == self._interval) + (low == 0)
        self.teller.drawn += [pair[way]] if high == self._interval else []
        if self.teller.is_due(anyway=not self._open):
            self._tell(pair, way, number, p, np.array([[high, low], [low, high]]) / self._interval)
        values[pair[way]], values[pair[1 - way]] = high, low

    def _tell(self, pair: tuple[int, int], way: int, number: float, p: float, ends: Floats) -> None:
        frame, (opening, added), places = self._chance.frame, self.teller.news(), self._places
        shown, moved = some_with(
            self._order, pair, MOST_SHOWN if places is None else _MOST_ON_A_MAP
        )
        values = np.array([self._values[unit] for unit in shown.tolist()]) / self._interval
        (a, b), (high, low) = values[moved], ends[0]
        winner, loser = frame.name(pair[way]), frame.name(pair[1 - way])
        first, second = capital(frame.name(pair[0])), frame.name(pair[1])
        meets = (
            " meets"
            if places is None
            else ", picked at random, meets its nearest undecided neighbour,"
        )
        fates = f"{'is in' if high == 1 else f'now has {num(high)}'}, and {loser} {f'keeps {num(low)}' if low else 'is out'}"
        odds, worked = "each wins in proportion to what it has", frac(a, f"{tex(a)} + {tex(b)}")
        if low:
            odds = "they have more than 1 together, so each wins in proportion to what the other lacks of 1"
            worked = frac(f"1 - {tex(b)}", f"(1 - {tex(a)}) + (1 - {tex(b)})")
        self._chance.show(
            Duel(
                sentence=f"{opening}{first}{meets} {second}; {odds}. The random number {num(number)} lets {winner} win, so it {fates}.",
                formula=rf"\Pr(\text{{the first of the two wins}}) = {worked} = {tex(p)}",
                line=3 if high == 1 else 2,
                added=added,
                units=frame.positions[shown],
                values=values,
                moved=moved,
                ends=ends,
                chance=p,
                way=way,
                number=number,
                points=None if places is None else places.values[frame.positions[shown], :2],
            )
        )


@procedure(
    None,
    "pivotal",
    "Pivotal method",
    NEWER,
    summary="Two units duel, and probability pours from the loser into the winner until one of them "
    f"is in or out. The duel is fair: on average, neither gains. The other one meets the next unit. {LATER}",
    outline=("The first two undecided units on the list duel", *_POUR),
    reference="Deville and Tillé (1998)",
    notes=(
        "In the frame's order it has the law of Procedure 50 started at the first unit, which gives exact πkl. "
        f"In random order, πkl is simulated beyond {LISTED_UNITS} units.",
    ),
    options=(Option("order", "Order of the units", "frame", choices=("frame", "random")),),
    follows_list=True,
    one_pass=True,
    by_hand=True,
    zero_pair=Case("book-4", 2),
)
def pivotal(frame: Frame, order: str) -> Plan:
    def run(chance: Chance) -> list[int]:
        units = random_order(chance) if order == "random" else np.arange(frame.N)
        ring, holder = _Ring(chance, units), None
        for unit in filter(ring.is_open, units.tolist()):
            if holder is not None:
                ring.fight(holder, unit)
            holder = next(
                (one for one in (holder, unit) if one is not None and ring.is_open(one)), None
            )
        return ring.teller.drawn

    law = RandomPivotalLaw if order == "random" else ChromyLaw
    return Plan(law(*frame.quick_line, frame.n), run)


@procedure(
    None,
    "local-pivotal",
    "Local pivotal method",
    NEWER,
    summary="The pivotal duel, always between neighbours. Two units that lie close together are seldom "
    f"both drawn, so the sample is spread evenly, which pays whenever neighbours have similar y. {LATER}",
    outline=("A random undecided unit meets its nearest undecided neighbour", *_POUR),
    reference="Grafström, Lundström and Schelin (2012)",
    applies="Any sizes and any n. Without columns to spread over, it uses the table's coordinates, or else the size.",
    notes=(
        "This is their second version, in which the neighbour need not be mutual. Distances are Euclidean, "
        "in the columns' own units, and a tie goes to the position that is listed first.",
        f"πkl is simulated beyond {LISTED_UNITS} units.",
    ),
    options=(Option("spread", "Spread over", None, "places"),),
    one_pass=True,
    special_estimators=("nearest-neighbour",),
    showcases=(("See it on the map of the pines", Case("longleaf", 40)),),
)
def local_pivotal(frame: Frame, spread: Variables) -> Plan:
    law = LocalPivotalLaw(*frame.quick_line, frame.n, in_range(spread.values[frame.positions]))

    def run(chance: Chance) -> list[int]:
        ring, left = _Ring(chance, np.arange(frame.N), spread), law.in_play()
        while left.units:
            one = left.units[chance.any_of(len(left.units), lambda k: frame.label(left.units[k]))]
            other = left.nearest(one)
            ring.fight(one, other)
            for unit in (one, other):
                if not ring.is_open(unit):
                    left.remove(unit)
        return ring.teller.drawn

    return Plan(law, run)
