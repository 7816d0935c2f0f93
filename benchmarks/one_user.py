"""What one user waits for: `python -m benchmarks.one_user`."""

import time
from collections.abc import Callable
from functools import partial

import sampling_core as sc
from sampling_core.studies import bueno


def report(name: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    print(f"{name}: {time.perf_counter() - start:.1f} s")


def main() -> None:
    towns, study = sc.example("mu284"), sc.example("bueno-study-1")
    frame = sc.generate_population(100_000)
    for name, population, n, several in (
        ("MU284 (2 s)", towns, 40, ["RMT85", "S82", "ME84"]),
        ("the schools (5 s)", sc.example("california-schools"), 200, ["tested", "api99", "meals"]),
        ("100,000 units (10 s)", frame, 1_000, [frame.y, frame.size**0.5, frame.size**1.2]),
    ):
        for what, y in (("one y", None), ("three", several), ("none", [])):
            report(f"advice on {name}, with {what}", partial(sc.advise, population, n, y))
    large = sc.design("pareto", frame, 1_000)
    sample = large.draw_many(1, 1)[0]
    report("an estimate with its warnings, N = 100,000", lambda: large.estimate(sample))
    report(
        "Bueno's study, 20 sample sizes × 5,000",
        lambda: [bueno.study_at(study, n, 5_000, 1) for n in bueno.SAMPLE_SIZES],
    )


if __name__ == "__main__":
    main()
