"""A class on one server: thirty visitors step through samples while five run Monte Carlo on MU284.

    python -m benchmarks.classroom [--minutes 10]

The visitors speak Streamlit's own protocol over loopback, so a step's time is the server's alone.
"""

import argparse
import asyncio
import json
import random
import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from . import serving

STEPPERS, SIMULATORS, MOST_MINUTES = 30, 5, 30
_PAGES = ("draw_by_draw", "rejective", "systematic", "sequential_poisson", "poisson", "q_sampling")


@dataclass
class Record:
    steps: list[float] = field(default_factory=list)
    ticks: int = 0
    errors: list[str] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)


class Clock(NamedTuple):
    seconds: float
    identity: str
    fragment: str


class Visitor:
    def __init__(self, socket: ClientConnection, page: str, query: str, record: Record) -> None:
        self._socket, self._page, self._query, self._record = socket, page, query, record
        self.buttons: dict[str, tuple[str, str]] = {}
        self.clock: Clock | None = None
        self.at_last_step, self._page_hash = False, ""

    async def rerun(self, button: str | None = None, *, tick: Clock | None = None) -> float:
        """Press a button or let the clock tick, and return the seconds until the server has finished."""
        message = BackMsg()
        request = message.rerun_script
        request.page_name, request.query_string = self._page, self._query
        request.page_script_hash = self._page_hash
        if button:
            identity, request.fragment_id = self.buttons[button]
            request.widget_states.widgets.add(id=identity, trigger_value=True)
        elif tick:
            request.fragment_id = tick.fragment
            request.widget_states.widgets.add(
                id=f"$$STREAMLIT_INTERNAL_KEY_{tick.identity}__events",
                json_trigger_value=json.dumps([{"event": "tick", "value": True}]),
            )
        self.clock = None
        start = time.perf_counter()
        await self._socket.send(message.SerializeToString())
        while not self._take_in(await asyncio.wait_for(self._socket.recv(decode=False), 60)):
            pass
        return time.perf_counter() - start

    def _take_in(self, data: bytes) -> bool:
        message = ForwardMsg.FromString(data)
        kind, element = message.WhichOneof("type"), message.delta.new_element
        if kind == "navigation":
            self._page_hash = message.navigation.page_script_hash
        elif (component := element.bidi_component).component_name == "clock":
            seconds = json.loads(component.json)["seconds"]
            self.clock = Clock(seconds, component.id, message.delta.fragment_id)
        elif element.HasField("button"):
            self.buttons[element.button.label] = element.button.id, message.delta.fragment_id
        elif element.HasField("exception") or (
            element.HasField("alert") and element.alert.format == element.alert.ERROR
        ):
            self._record.errors.append(element.alert.body or element.exception.message)
        elif "lab-counter" in element.html.body:
            _, step, _, last = element.html.body.split(">")[1].split("<")[0].split()
            self.at_last_step = step == last
        return (
            kind == "script_finished"
            and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        )


async def visit(url: str, number: int, until: float, record: Record) -> None:
    rng, simulating = random.Random(number), number >= STEPPERS
    await asyncio.sleep(rng.uniform(0, 5))
    async with connect(
        f"{url.replace('http', 'ws')}/_stcore/stream", subprotocols=None, max_size=None, proxy=None
    ) as socket:
        query = f"pop=mu284&seed={number}&tab={'monte-carlo' if simulating else 'steps'}"
        visitor = Visitor(socket, _PAGES[number % len(_PAGES)], query, record)
        await visitor.rerun()
        while time.monotonic() < until:
            if not simulating:
                await asyncio.sleep(rng.uniform(1, 3))
                record.steps.append(
                    await visitor.rerun("New sample" if visitor.at_last_step else "Next")
                )
            elif visitor.clock is None:
                await visitor.rerun("Reset")
                await visitor.rerun("Run")
            else:
                taken = await visitor.rerun(tick=visitor.clock)
                await asyncio.sleep(max(visitor.clock.seconds - taken, 0.1) if visitor.clock else 0)
                record.ticks += 1


async def watch_memory(pid: int, until: float, record: Record) -> None:
    while time.monotonic() < until:
        record.megabytes.append(psutil.Process(pid).memory_info().rss / 1e6)
        await asyncio.sleep(1)


async def hold_class(server: serving.Server, minutes: float) -> Record:
    record, until = Record(), time.monotonic() + 60 * minutes
    visitors = [visit(server.url, number, until, record) for number in range(STEPPERS + SIMULATORS)]
    outcomes = await asyncio.gather(
        watch_memory(server.pid, until, record), *visitors, return_exceptions=True
    )
    record.errors += [repr(outcome) for outcome in outcomes if outcome is not None]
    return record


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    minutes = min(max(parser.parse_args().minutes, 0.25), MOST_MINUTES)
    with serving.server() as server, serving.noting_steal():
        record = asyncio.run(hold_class(server, minutes))
        record.errors += [
            line for line in server.log.read_text().splitlines() if "Traceback" in line
        ]
    print(f"errors: {len(record.errors)}", *set(record.errors), sep="\n")
    median, slow = 1000 * np.percentile(record.steps, [50, 95])
    print(
        f"{len(record.steps):,} steps: median {median:.0f} ms (100), 95th percentile {slow:.0f} ms (500)"
    )
    print(f"{record.ticks:,} Monte Carlo updates")
    print(
        "memory at the end of each tenth, MB (1,000):",
        *(f"{part[-1]:.0f}" for part in np.array_split(record.megabytes, 10)),
    )


if __name__ == "__main__":
    main()
