"""What one user waits for: `python -m benchmarks.one_user`."""

import io
import time
from collections.abc import Callable

import openpyxl

import sampling_core as sc
from sampling_core.planning import comparison
from sampling_core.planning.strategies import SHORTLIST
from sampling_core.studies import bueno


def report(name: str, target: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    print(f"{name}: {time.perf_counter() - start:.1f} s ({target})")


def loading() -> None:
    rows = [
        ("Name", "Size", "Y"),
        *((f"Firm {k}", 1 + k % 997 + k / 1e5, k / 4) for k in range(100_000)),
    ]
    text = "\n".join(";".join(map(str, row)).replace(".", ",") for row in rows).encode("cp1252")
    report(
        "100,000 rows of CSV with decimal commas",
        "a few",
        lambda: sc.read_population(text, "Size", "Y", "Name"),
    )
    book = openpyxl.Workbook()
    for row in rows:
        book.worksheets[0].append(list(row))
    book.save(stream := io.BytesIO())
    report(
        "100,000 rows of xlsx",
        "a few",
        lambda: sc.read_population(stream.getvalue(), "Size", "Y", "Name"),
    )


def main() -> None:
    towns, study = sc.example("mu284"), sc.example("bueno-study-1")
    report(
        "the default comparison on MU284",
        "5",
        lambda: [comparison.assess(towns, 40, key, 4_000, 1) for key in SHORTLIST],
    )
    report("advice on MU284", "2", lambda: sc.advise(towns, 40))
    large = sc.design("pareto", sc.generate_population(100_000), 1_000)
    sample = large.draw_many(1, 1)[0]
    report("an estimate with its warnings, N = 100,000", "1", lambda: large.estimate(sample))
    report(
        "Bueno's study, 20 sample sizes × 5,000",
        "30",
        lambda: [bueno.study_at(study, n, 5_000, 1) for n in bueno.SAMPLE_SIZES],
    )
    loading()


if __name__ == "__main__":
    main()
