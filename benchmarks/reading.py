"""Reading files, beside pandas in the same run: `python -m benchmarks.reading`. It needs Linux."""

import io
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import sampling_core as sc

# In a process of its own, so that the cap and the peak are the reader's alone.
_ALONE = """
import re, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
import sampling_core as sc
start = time.perf_counter()
try:
    outcome = f"{len(sc.read_population(sys.argv[1], 1, 2, 0)):,} units"
except sc.TooLarge:
    outcome = "refused"
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024
print(f"{outcome} in {time.perf_counter() - start:.1f} s, with a peak of {peak} MB")
"""


def firms(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    size = rng.lognormal(3, 1, count).round(2) + 1
    names = [f"Firm {k}" for k in range(count)]
    return pd.DataFrame(
        {"Name": names, "Size": size.round(2), "Y": (size * rng.normal(3, 0.5, count)).round(2)}
    )


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratio(name: str, data: bytes, baseline: Callable[[io.BytesIO], object]) -> None:
    turns = [
        (
            seconds(lambda: sc.read_population(data, "Size", "Y", "Name")),
            seconds(lambda: baseline(io.BytesIO(data))),
        )
        for _ in range(5)
    ]
    times = statistics.median(ours / theirs for ours, theirs in turns)
    print(
        f"100,000 rows of {name}: {times:.1f} times pandas ({statistics.median(ours for ours, _ in turns):.2f} s)"
    )


def alone(name: str, data: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "frame")).write_bytes(data)
        print(f"{name}: ", end="", flush=True)
        subprocess.run([sys.executable, "-c", _ALONE, str(path)], check=True)


def main() -> None:
    table = firms(100_000)
    ratio("CSV", table.to_csv(index=False).encode(), pd.read_csv)
    european = table.to_csv(index=False, sep=";", decimal=",").encode()
    ratio("CSV with decimal commas", european, lambda file: pd.read_csv(file, sep=";", decimal=","))
    table.to_excel(book := io.BytesIO(), index=False)
    ratio("xlsx", book.getvalue(), lambda file: pd.read_excel(file, engine="calamine"))
    million = firms(1_000_000).to_csv(index=False).encode()
    alone("A million rows of CSV", million)
    alone("One row more", million + b"Last,1,1\n")
    alone("One line of 16 million fields", b"12," * 16_000_000)
    alone("One line of 9 million quoted fields", b'"12",' * 9_000_000)


if __name__ == "__main__":
    main()
