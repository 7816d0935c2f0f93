"""The cube method: the probabilities walk to 0 and 1 while some known totals stay exactly right."""

import numpy as np

from ...chance import Chance
from ...frame import Frame
from ...laws.splitting.cube import LONGEST_FLIGHT, CubeLaw, Move
from ...laws.splitting.pivotal import LISTED_UNITS
from ...numerics.arrays import Bools, Floats, quotient
from ...numerics.notation import counted, frac, listing, num, tex
from ...populations.groups import Variables
from ...procedure import NEWER, Case, Option, Plan, procedure
from ...stepping.steps import Flight, Weights
from ..moves import random_order
from .narration import LATER, Teller, some_with


class _Pilot:
    """Makes each move's choice, and tells it."""

    def __init__(self, chance: Chance, values: Floats, balance: Variables) -> None:
        frame, self._chance, self._values = chance.frame, chance, values
        self._names = ("sample size", *balance.names)
        columns = np.column_stack([frame.pi, balance.values])
        self._terms = quotient(columns, np.abs(columns).sum(axis=0), 0).T / frame.pi
        self._walk, self._kept = [values.copy()], len(self._names)
        self.teller = Teller(chance, 1, "move")
        self.teller.drawn = np.flatnonzero(values == 1).tolist()

    def decide(self, move: Move) -> Bools:
        ends = np.array([move.after(np.array([ahead]))[:, 0] for ahead in (True, False)])
        slots = np.flatnonzero((ends != move.values[:, 0]).any(axis=0))
        units, ends, p = move.units[slots, 0], ends[:, slots], float(move.chance[0])
        way, number = self._chance.toss(p, ("forward", "back").__getitem__)
        self.teller.drawn += units[ends[way] == 1].tolist()
        before, self._values = self._values, self._values.copy()
        self._values[units] = ends[way]
        if self.teller.is_due():
            self._tell(before, units.tolist(), ends, move, way, number)
        return np.array([way == 0])

    def _tell(
        self, before: Floats, units: list[int], ends: Floats, move: Move, way: int, number: float
    ) -> None:
        frame, (_, added), p = self._chance.frame, self.teller.news(), float(move.chance[0])
        shown, moved = some_with(np.arange(frame.N), units)
        dropped, self._kept = self._names[move.kept : self._kept], move.kept
        landing = (
            f"No move keeps every total right any more, so the landing gives up {listing(dropped)}. "
            if dropped
            else ""
        )
        fates = [
            f"{frame.name(*settled)} {'is' if len(settled) == 1 else 'are'} {fate}"
            for end, fate in ((1, "in"), (0, "out"))
            if (settled := [unit for unit in units if self._values[unit] == end])
        ]
        most = np.abs(ends[0] - ends[1]).argmax()
        forward, back = np.abs(ends[:, most] - before[units[most]]).tolist()
        rising = ends[0] > ends[1]
        shifts = [
            f"{verb} {frame.name(*np.array(units)[own])}"
            for verb, own in (("raises", rising), ("lowers", ~rising))
            if own.any()
        ]
        self._chance.show(
            Flight(
                sentence=f"{landing}Going forward {', and '.join(shifts)}; going back does the opposite. Both ways keep the {listing(self._names[: move.kept])} right. "
                f"The random number {num(number)} sends them {('forward', 'back')[way]} until {' and '.join(fates)}.",
                formula=rf"\Pr(\text{{forward}}) = \frac{{\text{{distance back}}}}{{\text{{distance forward}} + \text{{distance back}}}} = {frac(back, f'{tex(forward)} + {tex(back)}')} = {tex(p)}",
                line=2 if move.kept == len(self._names) else 3,
                added=added,
                units=frame.positions[shown],
                values=before[shown],
                moved=moved,
                ends=ends,
                chance=p,
                way=way,
                number=number,
                reach=(forward, back),
                variables=self._names,
                errors=self._terms @ (self._values - frame.pi),
                kept=move.kept,
                walk=np.array(self._walk),
            )
        )
        self._walk += [self._values] if frame.N == 3 else []


@procedure(
    None,
    "cube",
    "Cube method",
    NEWER,
    summary="A sample is a corner of a cube, and the πk are a point inside it. The point walks at random to a "
    "corner, only in directions that leave the estimates of some known totals exactly right. The sample is then "
    f"balanced: it is precise for any y that follows those columns. {LATER}",
    outline=(
        "Put the units in random order",
        "Flight: move the next few probabilities, keeping every total, until one is 0 or 1. The shorter way is the likelier, which keeps it fair",
        "Landing: when no such move is left, stop keeping the last total",
    ),
    reference="Deville and Tillé (2004), with the fast flight of Chauvet and Tillé (2006)",
    applies="Any sizes and any n. If it is to match the totals of several columns, the most important should come first.",
    notes=(
        "π is always the first balancing variable, which fixes the sample size and balances the size itself. "
        "A column that follows from those before it is passed over.",
        f"A list of over {LONGEST_FLIGHT:,} units is first cut into lots, each with a flight of its own, and the units that those leave undecided then have one together. πkl is simulated beyond {LISTED_UNITS} units.",
    ),
    options=(Option("balance", "Balance on", None, "amounts"),),
    one_pass=True,
    special_estimators=("deville-tille",),
    showcases=(
        ("See the cube itself, with three units", Case((5, 7, 8), 2)),
        ("Balance on two columns of MU284", Case("mu284", 40, {"balance": ("S82", "ME84")})),
    ),
)
def cube(frame: Frame, balance: Variables) -> Plan:
    columns = balance.values[frame.positions]
    law = CubeLaw(frame.pi, frame.n, columns)
    used = Variables(tuple(balance.names[k] for k in law.used), columns[:, law.used])

    def run(chance: Chance) -> list[int]:
        order, held = random_order(chance), np.zeros((1, frame.N), dtype=bool)
        units, values = law.in_lots(order[:, None], held, lambda move: chance.tosses(move.chance))
        state = held[0].astype(float)
        state[units[values > 0]] = values[values > 0]
        pilot = _Pilot(chance, state, used)
        if frame.N > LONGEST_FLIGHT:
            chance.forget_number()
            chance.show(
                Weights(
                    sentence=f"The long list is first flown in lots, which selects {counted(int(held.sum()), 'unit')} and leaves {np.count_nonzero(values):,} undecided.",
                    formula=rf"\textstyle\sum_k \pi_k = {frame.n}",
                    line=2,
                    added=frame.at(np.flatnonzero(held)),
                    units=frame.positions,
                    values=state,
                    name="Probability now",
                    reference=frame.pi,
                    reference_name="At the start",
                )
            )
            pilot.teller.news()
        law.finish(units, values, held, pilot.decide)
        # A unit whose π is within rounding of 1 is in without a move.
        return [
            *pilot.teller.drawn,
            *np.setdiff1d(np.flatnonzero(held), pilot.teller.drawn).tolist(),
        ]

    return Plan(law, run)
