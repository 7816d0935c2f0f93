"""A hundred variants of ten questions, made and written as each kind of file.

python -m benchmarks.homework [all]

The baseline is a loop over `Generator.choice`, timed in the same run. `all` also times the making of each topic and procedure.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from sampling_core.practice.homework import Homework, section
from sampling_ui.practice import worksheets
from sampling_ui.practice.canvas import qti_package
from sampling_ui.practice.moodle import moodle_xml
from sampling_ui.practice.setting import SUBJECTS

VARIANTS = 100
TARGET_SECONDS = 10
_SETS = (("brewer", "standard-error"), ("weights", "sample-size", "systematic"))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def baseline() -> None:
    rng, chances = np.random.default_rng(1), np.arange(1, 8) / 28
    for _ in range(10 * VARIANTS):
        rng.choice(7, 3, replace=False, p=chances)


def main() -> None:
    unit = min(seconds(baseline) for _ in range(5))
    print(f"baseline, one draw for each of {10 * VARIANTS:,} questions: {1000 * unit:.0f} ms")
    for keys in _SETS:
        start = time.perf_counter()
        homework = Homework(1, [section(key, VARIANTS, 1) for key in keys])
        making = time.perf_counter() - start
        print(f"{', '.join(keys)}: {len([*homework.numbered()])} questions, made in {making:.1f} s")
        for write in (moodle_xml, qti_package, worksheets.worksheets, worksheets.key):
            total = making + seconds(partial(write, homework))
            print(
                f"  with {write.__name__}: {total:.1f} s ({TARGET_SECONDS}), {total / unit:.0f} times the baseline"
            )
    if "all" in sys.argv:
        times = {key: seconds(partial(section, key, VARIANTS, 1)) for key in SUBJECTS}
        for key in sorted(times, key=times.__getitem__, reverse=True)[:6]:
            print(f"{key}: {times[key]:.1f} s, {times[key] / unit:.0f} times the baseline")


if __name__ == "__main__":
    main()
