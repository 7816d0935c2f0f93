"""A hundred students in one room: `python -m benchmarks.room [rounds]`.

Each sends ten pines at a random moment within five seconds of seeing a round. A result's wait runs
from that tap to the first update of the projector that counts it. The projector shows only a count,
so the k-th tap is matched with the k-th result.
"""

import asyncio
import random
import re
import sys
import time

import numpy as np
import psutil

from . import serving
from .visitor import Visitor, line_to

STUDENTS = 100
_THINKING_SECONDS = 5
_PATIENCE_SECONDS = 40


async def student(url: str, code: str, number: int, taps: list[float], errors: list[str]) -> None:
    rng = random.Random(number)
    await asyncio.sleep(rng.uniform(0, 10))
    async with line_to(url) as socket:
        phone = Visitor(socket, "classroom", f"room={code}", errors)
        await phone.rerun()
        while True:
            if (pines := phone.components.get("pines")) and '"memory"' in pines.data:
                ready = time.monotonic() + rng.uniform(0, _THINKING_SECONDS)
                wait = phone.tick_seconds or 0
                while time.monotonic() + wait < ready:
                    await asyncio.sleep(wait)
                    wait = await phone.tick()
                await asyncio.sleep(ready - time.monotonic())
                taps.append(time.monotonic())
                await phone.trigger(pines, "taps", rng.sample(range(584), 10))
            await asyncio.sleep(phone.tick_seconds or 1)
            await phone.tick()


async def hold(server: serving.Server, rounds: int) -> None:
    taps, errors, waits, megabytes, lost = list[float](), list[str](), list[float](), [], 0
    async with line_to(server.url) as socket:
        teacher = Visitor(socket, "classroom", "", errors)
        await teacher.rerun()
        await teacher.rerun("Open a room")
        code = re.findall(r"<b>([A-Z]{5})</b>", teacher.html)[0]
        class_ = [
            asyncio.create_task(student(server.url, code, k, taps, errors)) for k in range(STUDENTS)
        ]
        while f"{STUDENTS} students" not in teacher.html:
            await asyncio.sleep(await teacher.tick())
        for _ in range(rounds):
            taps.clear()
            await teacher.rerun("Start")
            counted, give_up = 0, time.monotonic() + _PATIENCE_SECONDS
            while counted < STUDENTS and time.monotonic() < give_up:
                pause = await teacher.tick()
                now = int(re.findall(r"<b>(\d+) of", teacher.html)[0])
                waits += [time.monotonic() - tap for tap in taps[counted:now]]
                counted = now
                await asyncio.sleep(pause)
            lost += STUDENTS - counted
            await teacher.rerun("Reveal")
            await asyncio.sleep(6)
            megabytes.append(psutil.Process(server.pid).memory_info().rss / 1e6)
        errors += [repr(task.exception()) for task in class_ if task.done()]
        for task in class_:
            task.cancel()
    print(f"errors: {len(errors)}", *set(errors), sep="\n")
    median, slow = np.percentile(waits, [50, 95])
    print(
        f"{len(waits):,} results, {lost} lost: median {median:.2f} s, 95th percentile {slow:.2f} s (2)"
    )
    print("memory after each round, MB:", *(f"{size:.0f}" for size in megabytes))


def main(rounds: int = 12) -> None:
    with serving.server() as server, serving.noting_steal():
        asyncio.run(hold(server, rounds))
        print("tracebacks in the log:", server.log.read_text().count("Traceback"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
