"""Running an experiment's batches on an executor.

The experiment goes out with the first task for each worker. Later tasks carry only its name, and one
that reaches a worker who has not met it is sent again in full.
"""

import ctypes
import os
import pickle
import sys
import threading
import time
import uuid
from collections import OrderedDict, deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import NamedTuple

from .experiment import Experiment
from .tally import Tally

_TASK_SECONDS = 2.0
_TASKS_A_WORKER = 3
_EXPERIMENTS_KEPT = 2
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3

_met: OrderedDict[str, Experiment] = OrderedDict()
_meeting = threading.Lock()


class _Done(NamedTuple):
    tallies: list[Tally]
    seconds: float


def tallies_from(experiment: Experiment, numbers: range, executor: Executor) -> Iterator[Tally]:
    """In order, with only a few tasks under way so that memory stays bounded."""
    name, packed, workers = uuid.uuid4().hex, pickle.dumps(experiment), _workers(executor)
    pending: deque[tuple[range, Future[_Done | None]]] = deque()
    room, batches = workers, 1
    try:
        while numbers or pending:
            while numbers and len(pending) < room:
                # Tasks shrink towards the end, so that the workers finish together.
                count = min(batches, len(numbers) // (2 * workers) + 1)
                own, numbers = numbers[:count], numbers[count:]
                pending.append(
                    (own, executor.submit(_task, name, own, packed if room == workers else None))
                )
            room = workers * _TASKS_A_WORKER
            own, future = pending.popleft()
            done = future.result() or executor.submit(_task, name, own, packed).result()
            assert done is not None
            batches = min(int(_TASK_SECONDS * len(own) / max(done.seconds, 1e-6)) + 1, 8 * len(own))
            yield from done.tallies
    finally:
        for _, future in pending:
            future.cancel()


def _workers(executor: Executor) -> int:
    """`Executor` has no way to ask, so this looks where Dask and the standard library keep it."""
    if (client := getattr(executor, "_client", None)) is not None and hasattr(client, "nthreads"):
        return max(sum(client.nthreads().values()), 1)
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


@contextmanager
def _reusing_memory() -> Iterator[None]:
    """Dask has glibc return all freed memory at once, and fetching it again for each array halves the speed."""
    given = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    tune = (
        getattr(ctypes.CDLL(None), "mallopt", None)
        if given.isdigit() and sys.platform == "linux"
        else None
    )
    if tune:
        tune(_TRIM_THRESHOLD, 256 * 2**20)
        tune(_MMAP_THRESHOLD, 32 * 2**20)
    try:
        yield
    finally:
        if tune:
            tune(_TRIM_THRESHOLD, int(given))
            tune(_MMAP_THRESHOLD, 128 * 2**10)


@_reusing_memory()
def _task(name: str, numbers: range, packed: bytes | None) -> _Done | None:
    with _meeting:
        if name not in _met:
            if packed is None:
                return None
            _met[name] = pickle.loads(packed)
            while len(_met) > _EXPERIMENTS_KEPT:
                _met.popitem(last=False)
        experiment = _met[name]
    _ = experiment.edges  # set-up is not to count as the time of a batch
    start = time.perf_counter()
    tallies: list[Tally] = []
    for number in numbers:
        tally = experiment.tally(experiment.draw(number), experiment.batch_size)
        if tallies:
            tallies[-1], tally = tallies[-1].counts_moved_to(tally)
        tallies.append(tally)
    return _Done(tallies, time.perf_counter() - start)
