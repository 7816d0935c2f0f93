"""Rooms, their members and their rounds, in memory and within stated limits.

Whoever has a room's key gets its `Desk`, which alone can start, reveal and close. A code only gets a `Seat`.
"""

import secrets
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import sampling_core as sc
from sampling_core.designs.sample_code import CODE_LETTERS

from .activity import Activity, Round

MOST_ROOMS = 100
FAIR_SHARE = 10
"""Of the rooms, for one address. It counts only when the server is full, since a whole campus may have one address."""
MOST_MEMBERS = 300
MOST_ROUNDS = 40
KEPT_HOURS = 4
"""After the teacher's last action."""
WRONG_A_VISIT = 10
WRONG_SECONDS = 60
CODE_LENGTH = 5


@dataclass(eq=False)
class Room:
    code: str
    address: Hashable = None
    used: float = 0.0
    key: str = field(default_factory=lambda: secrets.token_hex(16), repr=False)
    members: dict[str, int] = field(default_factory=dict, repr=False)
    """Each one's secret, and number from 1."""
    rounds: list[Round] = field(default_factory=list)
    closed: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def stage(self) -> tuple[int, bool, bool]:
        """It changes whenever the students' screens have to."""
        return len(self.rounds), bool(self.rounds) and self.rounds[-1].revealed, self.closed


@dataclass(frozen=True)
class Seat:
    room: Room
    number: int

    @property
    def code(self) -> str:
        return self.room.code

    def hand_in(self, round_: Round, result: Any) -> None:
        """Only the first counts, and only while the round is open."""
        with self.room.lock:
            over = self.room.closed or round_.revealed or round_ is not self.room.rounds[-1]
            if not over:
                round_.results.setdefault(self.number, result)


@dataclass(frozen=True)
class Desk:
    room: Room
    clock: Callable[[], float] = time.monotonic

    def start(self, activity: Activity, simulated: int = 0, seed: int | None = None) -> Round:
        """With `simulated` students, it is a rehearsal."""
        if len(self.room.rounds) >= MOST_ROUNDS:
            raise sc.TooLarge(
                f"A room holds {MOST_ROUNDS} rounds. Download the results, close it, and open another."
            )
        round_ = Round(0, activity, secrets.randbits(64) if seed is None else seed, bool(simulated))
        for student in range(1, simulated + 1):
            round_.results[student] = activity.simulated(round_.rng_of(student))
        with self.room.lock:
            round_.number, self.room.used = len(self.room.rounds) + 1, self.clock()
            self.room.rounds.append(round_)
        return round_

    def reveal(self, round_: Round) -> None:
        """The earlier rounds with the same truth have nothing left to hide."""
        with self.room.lock:
            for one in self.room.rounds[: round_.number]:
                one.revealed |= one.activity.subject == round_.activity.subject
            self.room.used = self.clock()

    def close(self) -> None:
        self.room.closed = True


class Rooms:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._rooms: dict[str, Room] = {}
        self._wrong: dict[Hashable, deque[float]] = {}

    def _open_rooms(self) -> list[Room]:
        with self._lock:
            for code, room in list(self._rooms.items()):
                if room.closed or self._clock() - room.used > KEPT_HOURS * 3600:
                    room.closed = True
                    del self._rooms[code]
            return list(self._rooms.values())

    def _with_code(self, code: str) -> Room | None:
        return {room.code: room for room in self._open_rooms()}.get(tidied(code))

    def is_asking(self, activity: Activity) -> bool:
        """Whether some class is at work on a round that has the same truth."""
        latest = (room.rounds[-1] for room in self._open_rooms() if room.rounds)
        return any(not one.revealed and one.activity.subject == activity.subject for one in latest)

    def open(self, address: Hashable) -> Desk:
        with self._lock:
            rooms = self._open_rooms()
            if len(rooms) >= MOST_ROOMS:
                _giving_way(rooms, address).closed = True
            while (
                code := "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))
            ) in self._rooms:
                pass
            room = self._rooms[code] = Room(code, address, self._clock())
        return Desk(room, self._clock)

    def desk(self, keys: Iterable[str]) -> Desk | None:
        rooms = self._open_rooms()
        found = (
            room
            for key in keys
            for room in rooms
            if secrets.compare_digest(key.encode(), room.key.encode())
        )
        return next((Desk(room, self._clock) for room in found), None)

    def seat(self, code: str, keys: Iterable[str]) -> Seat | None:
        """That of a browser which has joined before."""
        room = self._with_code(code)
        numbers = (room.members[key] for key in keys if key in room.members) if room else ()
        return next((Seat(room, number) for number in numbers if room), None)

    def join(self, code: str, visit: Hashable) -> tuple[Seat, str]:
        """A new seat, and the secret that finds it again."""
        with self._lock:
            now = self._clock()
            self._wrong = {
                who: times for who, times in self._wrong.items() if times[-1] > now - WRONG_SECONDS
            }
            # Not by address: a whole class may share one, and nobody's mistakes may shut out the others.
            times = self._wrong.get(visit, deque(maxlen=WRONG_A_VISIT))
            if len(times) == WRONG_A_VISIT and times[0] > now - WRONG_SECONDS:
                raise sc.TooLarge(
                    f"That is {WRONG_A_VISIT} wrong codes in a minute. Wait a minute, and try again."
                )
            room = self._with_code(code)
            if room is None:
                self._wrong.setdefault(visit, times).append(now)
                raise sc.BadInput(
                    f"No room has the code '{tidied(code)[:12]}'. Check the {CODE_LENGTH} letters on the projector. "
                    "If they are right, the room has closed."
                )
            if len(room.members) >= MOST_MEMBERS:
                raise sc.TooLarge(
                    f"This room is full, with {MOST_MEMBERS} students. Share a neighbour's phone."
                )
            room.members[secret := secrets.token_hex(16)] = number = len(room.members) + 1
        return Seat(room, number), secret


def _giving_way(rooms: list[Room], newcomer: Hashable) -> Room:
    """A room without students, of the address that has most, so that nobody can take all the rooms by opening them."""
    counts = Counter(room.address for room in rooms)
    least = max(FAIR_SHARE + 1, counts[newcomer])
    spare = [room for room in rooms if not room.members and counts[room.address] >= least]
    if not spare:
        raise sc.TooLarge(
            f"This server has {MOST_ROOMS} rooms open, which is its limit. "
            f"Close one, or wait: a room expires {KEPT_HOURS} hours after its last round."
        )
    return min(spare, key=lambda room: (-counts[room.address], room.used))


def tidied(code: str) -> str:
    return "".join(filter(str.isalnum, code[:40])).upper()


ROOMS = Rooms()
