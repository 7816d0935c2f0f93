"""The newer designs beside R's package `sampling`, where `Rscript` has it, and on large frames.

python -m benchmarks.newer
"""

import shutil
import subprocess
from functools import partial
from importlib import resources
from typing import Any

from .speed import seconds  # isort: skip
import numpy as np

import sampling_core as sc

_IN_R = """
library(sampling); towns <- read.csv(commandArgs(TRUE)[1]); pi <- inclusionprobabilities(towns$P75, 40)
x <- cbind(pi, towns$S82, towns$ME84)
cat(system.time(for (k in 1:{reps}) {call})[["elapsed"]] / {reps})
"""
_CASES: list[tuple[str, dict[str, Any], str, int]] = [
    ("tille", {}, "UPtille(pi)", 100),
    ("pivotal", {}, "UPpivotal(pi)", 1_000),
    ("cube", {"balance": ["S82", "ME84"]}, "samplecube(x, pi, comment = FALSE, method = 2)", 100),
    ("pivotal", {"order": "random"}, "UPrandompivotal(pi)", 1_000),
    ("local-pivotal", {"spread": ["S82", "CS82"]}, "", 0),
]


def in_r(call: str, reps: int) -> float | None:
    """Seconds a sample."""
    if not (call and shutil.which("Rscript")):
        return None
    towns = resources.files("sampling_core.populations.examples").joinpath("mu284.csv")
    script = _IN_R.format(call=call, reps=reps).strip().replace("\n", "; ")
    done = subprocess.run(["Rscript", "-e", script, str(towns)], capture_output=True, text=True)
    return None if done.returncode else float(done.stdout)


def one_sample(key: str, option: str, N: int, count: int, steps: bool) -> None:
    rng = np.random.default_rng(1)
    options: dict[str, Any] = {option: rng.random((N, count))}
    sc.design(key, rng.chisquare(1, N), N // 100, **options).draw(1, steps=steps)


def main() -> None:
    for key, options, call, reps in _CASES:
        ours = (
            seconds(partial(sc.design(key, sc.example("mu284"), 40, **options).draw_many, 8_192, 1))
            / 8_192
        )
        theirs = in_r(call, reps)
        ratio = f", {theirs / ours:,.0f} times as fast as R (30)" if theirs else ""
        print(f"{key} {options}: {ours * 1e6:.1f} µs a sample{ratio}")
    for case in (("cube", "balance", 5), ("local-pivotal", "spread", 2)):
        for steps in (False, True):
            small, large = (
                seconds(partial(one_sample, *case[:2], N, case[2], steps), 2)
                for N in (10_000, 100_000)
            )
            print(
                f"{case[0]}, steps={steps}: {large:.1f} s from 100,000 units (10), {large / small:.1f} times as long as from 10,000"
            )


if __name__ == "__main__":
    main()
