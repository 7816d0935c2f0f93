"""The exported site: the time to make it, its size, and the wait for a page's first picture.

python -m benchmarks.website
"""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

import sampling_core as sc
from sampling_ui.notebook import show_steps
from sampling_ui.website.export import export

from .serving import chromium, noting_steal

TURNS = 5
PICTURE = ".lab-map a, .lab-plot .trace"
# From the start of the navigation to just after the frame that paints the picture.
WATCH = """(function look() {
  if (!document.querySelector("%s")) return requestAnimationFrame(look);
  requestAnimationFrame(() => setTimeout(() => (window.paintedAt = performance.now())));
})()"""
BASELINE = """<script src="plotly.min.js"></script><div class="lab-plot"></div>
<script>Plotly.react(document.querySelector("div"), [{ x: [1], y: [1] }])</script>"""


def seconds_to_open(browser: Browser, file: Path) -> float:
    """In a new profile each time, so that nothing is cached."""
    page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
    page.add_init_script(WATCH % PICTURE)
    page.wait_for_timeout(500)
    page.goto(file.as_uri(), wait_until="commit")
    painted = float(page.wait_for_function("window.paintedAt", polling=200).json_value())
    page.close()
    return painted / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as name, noting_steal():
        folder, start = Path(name), time.perf_counter()
        size = export(folder, lambda *_: None)
        print(f"export: {time.perf_counter() - start:.0f} s, {size / 1e6:.1f} MB")
        (folder / "baseline.html").write_text(BASELINE)
        show_steps(sc.design("brewer", sc.example("mu284"), 40).draw(1)).save(folder / "draw.html")
        print(f"a draw of 40 from MU284: {(folder / 'draw.html').stat().st_size / 1e6:.1f} MB")
        with chromium() as browser:
            waits = {
                page: statistics.median(
                    seconds_to_open(browser, folder / f"{page}.html") for _ in range(TURNS)
                )
                for page in ("baseline", "index", "brewer", "lesson-1", "draw")
            }
        for page, wait in waits.items():
            print(f"{page}: {wait:.2f} s, {wait / waits['baseline']:.2f} times the baseline")


if __name__ == "__main__":
    main()
