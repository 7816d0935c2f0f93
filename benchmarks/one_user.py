"""What one user waits for: `python -m benchmarks.one_user`."""

import io
import time
from collections.abc import Callable

import numpy as np
import openpyxl

import sampling_core as sc
from sampling_core.studies import bueno, comparison

from . import serving

# Clicks Next, and resolves in the frame after the chart has been redrawn.
_STEP = """() => new Promise((resolve) => {
  const start = performance.now();
  document.querySelector('.lab-plot').once('plotly_react', () => requestAnimationFrame(() => resolve(performance.now() - start)));
  document.querySelector('.st-key-next button').click();
})"""


def report(name: str, target: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    print(f"{name}: {time.perf_counter() - start:.1f} s ({target})")


def painting() -> None:
    with serving.server() as server, serving.chromium() as browser, serving.noting_steal():
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}/draw_by_draw?pop=mu284&step=2")
        page.wait_for_selector(".lab-plot .trace")
        times = []
        for _ in range(30):
            page.wait_for_timeout(400)
            times.append(page.evaluate(_STEP))
        print(
            f"a Brewer step on MU284, from click to paint: median {np.median(times):.0f} ms, slowest {max(times):.0f} ms (200)"
        )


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
        lambda: [comparison.assess(towns, 40, key, 4_000, 1) for key in comparison.SHORTLIST],
    )
    report(
        "Bueno's study, 20 sample sizes × 5,000",
        "30",
        lambda: [bueno.study_at(study, n, 5_000, 1) for n in bueno.SAMPLE_SIZES],
    )
    loading()
    painting()


if __name__ == "__main__":
    main()
