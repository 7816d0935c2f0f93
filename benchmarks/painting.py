"""From a click to the step on the screen, in Chromium: `python -m benchmarks.painting`."""

import numpy as np
from playwright.sync_api import Page

from sampling_ui.browser.selectors import keyed

from . import serving

_CLICKS = 30
_PAUSE_MS = 400
# The wait for the next click ends after the first frame with a new chart, sentence and formula.
# The browser's own timing of that click, which runs until the pixels are shown, counts if it is longer.
_TIME_NEXT_CLICK = """() => {
  const parts = () => ['.lab-plot', '.lab-sentence', '.katex-display'].map((part) =>
    [...document.querySelectorAll(part)].find((node) => node.checkVisibility({ visibilityProperty: true }))?.textContent);
  const before = parts();
  window.waits = [];
  window.observer?.disconnect();
  window.observer = new PerformanceObserver((list) => waits.push(...list.getEntriesByName('click').map((entry) => entry.duration)));
  observer.observe({ type: 'event', durationThreshold: 16 });
  window.painted = new Promise((resolve) => addEventListener('click', ({ timeStamp }) => {
    const look = () => parts().every((text, k) => text && text !== before[k])
      ? setTimeout(() => resolve(waits.push(performance.now() - timeStamp)))
      : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, { once: true, capture: true }));
}"""


def timed_click(page: Page, key: str) -> float:
    box = page.locator(f"{keyed(key)} button:visible").bounding_box()
    assert box is not None
    page.evaluate(_TIME_NEXT_CLICK)
    page.mouse.click(box["x"] + 10, box["y"] + 10)
    page.evaluate("painted")
    page.wait_for_timeout(_PAUSE_MS)
    return float(page.evaluate("Math.max(...waits)"))


def main() -> None:
    with serving.server() as server, serving.chromium() as browser, serving.noting_steal():
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}/draw_by_draw?pop=mu284&step=2")
        page.wait_for_selector(".lab-plot .trace", state="attached")
        page.wait_for_selector(".katex-display:visible")
        page.wait_for_timeout(2_000)
        for name, keys in (
            ("Next (200)", ["next"]),
            ("Back (200)", ["back"]),
            ("Last and First", ["last", "first"]),
        ):
            times = [timed_click(page, keys[click % len(keys)]) for click in range(_CLICKS)]
            print(f"{name}: median {np.median(times):.0f} ms, slowest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
