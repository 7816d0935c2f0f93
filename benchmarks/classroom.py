"""A class on one server: thirty visitors step through samples while five run Monte Carlo on MU284.

python -m benchmarks.classroom [--minutes 10]
"""

import argparse
import asyncio
import random
import re
import time
from dataclasses import dataclass, field

import numpy as np
import psutil

from . import serving
from .visitor import Visitor, line_to

STEPPERS = 30
SIMULATORS = 5
MOST_MINUTES = 30
_PAGES = ("draw_by_draw", "rejective", "systematic", "sequential_poisson", "poisson", "q_sampling")


@dataclass
class Record:
    steps: list[float] = field(default_factory=list)
    ticks: int = 0
    errors: list[str] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)


async def visit(url: str, number: int, until: float, record: Record) -> None:
    rng, simulating = random.Random(number), number >= STEPPERS
    await asyncio.sleep(rng.uniform(0, 5))
    async with line_to(url) as socket:
        query = f"pop=mu284&seed={number}&tab={'monte-carlo' if simulating else 'steps'}"
        visitor = Visitor(socket, _PAGES[number % len(_PAGES)], query, record.errors)
        await visitor.rerun()
        while time.monotonic() < until:
            if not simulating:
                await asyncio.sleep(rng.uniform(1, 3))
                at_last_step = re.search(r"Step (\d+) of \1<", visitor.html)
                record.steps.append(await visitor.rerun("New sample" if at_last_step else "Next"))
            elif visitor.tick_seconds is None:
                await visitor.rerun("Reset")
                await visitor.rerun("Run")
            else:
                await asyncio.sleep(await visitor.tick())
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
