"""The law of the cube method: the fast flight in random order, and a landing that drops variables.

With p balancing variables, any p + 1 undecided units can move together without changing a balancing
total. They move until one of them reaches 0 or 1, one way or the other, so that on average none moves.
A long list is first flown in lots, all at once, and what the lots leave undecided is pooled.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import NO_UNIT, Bools, Floats, Ints, members, quotient
from ...progress import pulse
from ..algorithms.subsets import all_orders
from ..base import Space, StrictLaw, merged
from .pivotal import require_few

LONGEST_FLIGHT = 1_000
_LOT = 125
_SETTLED = 1e-12
_DEPENDENT = 1e-9
_LANDING = 0.25


class Move(NamedTuple):
    """A column for each sample, and in the first three a row for each unit in the air."""

    units: Ints
    values: Floats
    direction: Floats
    forward: Floats
    back: Floats
    """How far it can go each way. Both are zero where there is no move."""
    kept: int
    """How many variables stay balanced."""

    @property
    def chance(self) -> Floats:
        """Of going forward."""
        return quotient(self.back, self.forward + self.back, 0)

    def after(self, ahead: Bools) -> Floats:
        values = self.values + self.direction * np.where(ahead, self.forward, -self.back)
        return np.where(np.abs(values - 0.5) > 0.5 - _SETTLED, values > 0.5, values)


Decide = Callable[[Move], Bools]


def independent(pi: Floats, columns: Floats) -> tuple[Floats, list[int]]:
    """The x/π that need balancing, a row for π and for each column that adds something; and which those are."""
    rows, used = [np.ones(len(pi))], []
    for number, column in enumerate(columns.T):
        row = column / (np.abs(column).max() or 1) / pi
        scale = pi @ np.abs(row)
        for earlier in rows * 2:  # the second pass removes what rounding left
            row = row - earlier * ((pi**2 * earlier) @ row / ((pi * earlier) @ (pi * earlier)))
        if (left := pi @ np.abs(row)) > _DEPENDENT * scale:
            rows.append(row * (pi.sum() / left))
            used.append(number)
    return np.array(rows), used


class _Air:
    """The undecided units that are being moved, for many flights at once. An empty slot has the value 0."""

    def __init__(self, law: "CubeLaw", owners: Ints, held: Bools) -> None:
        self._law = law
        self._owners = owners
        self._held = held
        self._flights = np.arange(len(owners))
        slots = len(law.rows) + 1
        self.units = np.full((slots, len(owners)), NO_UNIT)
        self.values: Floats = np.zeros((slots, len(owners)))

    def fly(self, units: Ints, values: Floats, decide: Decide) -> None:
        count = len(self._law.rows)
        for unit, value in zip(units, values, strict=True):
            pulse()
            free = self.values.argmin(axis=0) * len(self._flights) + self._flights
            self.units.ravel()[free], self.values.ravel()[free] = unit, value
            self._move(count, decide)

    def land(self, decide: Decide) -> None:
        for kept in range(len(self._law.rows), 0, -1):
            while self._move(kept, decide):
                pass
        self._settle(self.values.round())  # a lone unit is within rounding of 0 or 1

    def _move(self, kept: int, decide: Decide) -> bool:
        direction = self._direction(kept)
        if not (moves := direction.any(axis=0)).any():
            return False
        up, down = direction / (1 - self.values), direction / np.maximum(self.values, 1e-300)
        forward, back = (
            quotient(
                np.where(moves, 1.0, 0), np.maximum(rising.max(axis=0), -falling.min(axis=0)), 0
            )
            for rising, falling in ((up, down), (down, up))
        )
        move = Move(self.units, self.values, direction, forward, back, kept)
        self._settle(move.after(decide(move)))
        return True

    def _settle(self, values: Floats) -> None:
        cells = np.flatnonzero(values == 1)
        self._held[self._owners[cells % len(self._flights)], self.units.take(cells)] = True
        values.ravel()[cells] = 0
        self.values = values

    def _direction(self, kept: int) -> Floats:
        """One that no balancing variable sees, or zero. Gram-Schmidt needs no pivots, so it vectorises."""
        active = self.values > 0
        units, basis = np.where(active, self.units, NO_UNIT), list[Floats]()
        room = active.astype(float)
        for row in (rows := self._law.scaled[:kept].take(units, axis=1)).copy():
            least = _DEPENDENT**2 * np.einsum("sf,sf->f", row, row)
            for earlier in basis:
                row -= earlier * np.einsum("sf,sf->f", row, earlier)
            square = np.einsum("sf,sf->f", row, row)
            row *= (square > least) / np.sqrt(square + 1e-300)
            room -= row * row
            basis.append(row)
        # The unit with most room leads. The tilt settles ties in the same way whatever the rounding.
        room *= 1 + 1e-5 * np.arange(len(room))[:, None]
        most = room.max(axis=0)
        lead = (room == most) & (most > 0.5 / len(room))
        direction = lead.astype(float)
        for row in basis:
            direction -= row * np.einsum("sf,sf->f", row, direction)
        return np.asarray(direction * rows[0])


class CubeLaw(StrictLaw):
    def __init__(self, pi: Floats, n: int, columns: Floats) -> None:
        super().__init__(pi, n)
        self.rows, self.used = independent(pi, columns)
        # Each unit's own length is divided out, so that one tiny π does not swamp the others.
        self.scaled = np.pad(self.rows / np.linalg.norm(self.rows, axis=0), ((0, 0), (0, 1)))
        self.balanced, self.high_entropy = self.rows, not self.used
        self.chunk = max(1, min(2048, 2**21 // self.N))
        self.draw_cost = 5 * self.N

    def in_lots(self, orders: Ints, held: Bools, decide: Decide) -> tuple[Ints, Floats]:
        """Shortens lists that are too long for one flight. Each is a column, of units and of their values."""
        if len(orders) <= LONGEST_FLIGHT:
            return orders, self._pi[orders]
        # The lots leave the units that are hardest to balance, so some fresh ones wait to fly after those.
        (units, fresh), reps = np.split(orders, [-LONGEST_FLIGHT // 2]), orders.shape[1]
        values = self._pi[units]
        while len(units) > len(fresh):
            spare = ((0, -len(units) % _LOT), (0, 0))
            units = np.pad(units, spare, constant_values=NO_UNIT).reshape(_LOT, -1)
            air = _Air(self, np.arange(units.shape[1]) % reps, held)
            air.fly(units, np.pad(values, spare).reshape(_LOT, -1), decide)
            units, values = air.units.reshape(-1, reps), air.values.reshape(-1, reps)
        return np.vstack([units, fresh]), np.vstack([values, self._pi[fresh]])

    def finish(self, units: Ints, values: Floats, held: Bools, decide: Decide) -> None:
        """Fly and land. `held` has a row a sample, in which the selected units are set."""
        air = _Air(self, np.arange(units.shape[1]), held)
        air.fly(units, values, decide)
        air.land(decide)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        def decide(move: Move) -> Bools:
            return rng.random(len(move.back)) * (move.forward + move.back) < move.back

        orders = rng.permuted(np.tile(np.arange(self.N)[:, None], reps), axis=0)
        held = np.zeros((reps, self.N), dtype=bool)
        self.finish(*self.in_lots(orders, held, decide), held, decide)
        return members(held)

    def _list_samples(self) -> Space:
        """Every order, with every run of choices. Choices that are never made count a half each."""
        require_few(self.N)
        orders, runs = all_orders(self.N).astype(np.intp), 2 ** (self.N - 1)
        choices, units = np.tile(np.arange(runs), len(orders)), np.repeat(orders, runs, axis=0).T
        reach = np.full(len(choices), 1 / len(choices))
        held = np.zeros((len(choices), self.N), dtype=bool)

        def decide(move: Move) -> Bools:
            ahead, moves = choices % 2 == 1, move.forward > 0
            reach[moves] *= 2 * np.where(ahead, move.chance, 1 - move.chance)[moves]
            choices[moves] //= 2
            return np.asarray(ahead)

        self.finish(units, self._pi[units], held, decide)
        return merged(members(held), reach)

    def unexplained(self, values: Floats) -> Floats:
        """The residuals, as in Deville and Tillé (2005), and a part of the fit for the landing.

        A few units are left for it, each with a chance that grows with its leverage. The constant
        is from simulations on the example populations.
        """
        root = np.sqrt(self._pi * (1 - self._pi))
        basis = np.linalg.qr((self.rows * root).T)[0]
        fit, leverage = basis @ ((values * root) @ basis) / root, (basis**2).sum(axis=1)
        return np.asarray(
            values - fit * (1 - np.sqrt(np.minimum(_LANDING * leverage / root**2, 1)))
        )
