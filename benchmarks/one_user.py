"""What one user waits for: `python -m benchmarks.one_user`."""

import time
from collections.abc import Callable

import sampling_core as sc
from sampling_core.planning import comparison
from sampling_core.planning.strategies import SHORTLIST
from sampling_core.studies import bueno


def report(name: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    print(f"{name}: {time.perf_counter() - start:.1f} s")


def main() -> None:
    towns, study = sc.example("mu284"), sc.example("bueno-study-1")
    report(
        "the default comparison on MU284",
        lambda: [comparison.assess(towns, 40, key, 4_000, 1) for key in SHORTLIST],
    )
    report("advice on MU284", lambda: sc.advise(towns, 40))
    large = sc.design("pareto", sc.generate_population(100_000), 1_000)
    sample = large.draw_many(1, 1)[0]
    report("an estimate with its warnings, N = 100,000", lambda: large.estimate(sample))
    report(
        "Bueno's study, 20 sample sizes × 5,000",
        lambda: [bueno.study_at(study, n, 5_000, 1) for n in bueno.SAMPLE_SIZES],
    )


if __name__ == "__main__":
    main()
