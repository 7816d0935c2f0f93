"""From a click to the step on the screen, in Chromium: `python -m benchmarks.painting`."""

import numpy as np
from playwright.sync_api import Page

from sampling_ui.browser.selectors import keyed

from . import serving

_CLICKS = 30
_PAUSE_MS = 400
_ESTIMATE = "rejective?pop=mu284&proc=rao-sampford&strata=REG&step=999&estimate_step=1"
# A step may keep the chart or the formula of the one before. So a click's wait ends after the last
# frame that changed any part, and the parts are watched until they have stood still for a pause.
# The browser's own timing of the click, which runs until the pixels are shown, counts if it is longer.
_TIME_NEXT_CLICK = """(pause) => {
  const parts = () => ['.lab-sentence', '.lab-plot', '.katex-display'].map((part) =>
    [...document.querySelectorAll(part)].find((node) => node.checkVisibility({ visibilityProperty: true }))?.textContent);
  const before = parts();
  window.waits = [];
  window.observer?.disconnect();
  window.observer = new PerformanceObserver((list) => waits.push(...list.getEntriesByName('click').map((entry) => entry.duration)));
  observer.observe({ type: 'event', durationThreshold: 16 });
  window.painted = new Promise((resolve, reject) => addEventListener('click', ({ timeStamp }) => {
    let [seen, changed] = [before, timeStamp];
    const look = () => {
      const [shown, now] = [parts(), performance.now()];
      if (shown.some((text, k) => text !== seen[k])) {
        [seen, changed] = [shown, now];
        setTimeout(() => waits.push(performance.now() - timeStamp));
      }
      if (shown.every(Boolean) && shown[0] !== before[0] && now - changed > pause) resolve();
      else if (now - timeStamp > 10000) reject(new Error(`No step followed: ${before[0]}`));
      else requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  }, { once: true, capture: true }));
}"""


def timed_click(page: Page, key: str) -> float:
    box = page.locator(f"{keyed(key)} button:visible").bounding_box()
    assert box is not None
    page.evaluate(_TIME_NEXT_CLICK, _PAUSE_MS)
    page.mouse.click(box["x"] + 10, box["y"] + 10)
    page.evaluate("painted")
    return float(page.evaluate("Math.max(...waits)"))


def _open(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_selector(".lab-plot .trace, .lab-plot .hm", state="attached")
    page.wait_for_selector(".katex-display:visible")
    page.wait_for_timeout(2_000)


def main() -> None:
    towns = "draw_by_draw?pop=mu284"
    schools = "draw_by_draw?pop=california-schools&n=30&clusters=district&cluster_size=count"
    through_the_estimate = ["next"] * 15 + ["back"] * 15
    with serving.server() as server, serving.chromium() as browser, serving.noting_steal():
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        for name, address, keys in (
            ("Next (100)", f"{towns}&step=2", ["next"]),
            ("Back (100)", f"{towns}&step=32", ["back"]),
            ("Next, in two stages (100)", f"{schools}&step=40", ["next"]),
            ("Next and Back, in an estimate (100)", _ESTIMATE, through_the_estimate),
            ("Last and First", f"{towns}&step=2", ["last", "first"]),
        ):
            _open(page, f"{server.url}/{address}")
            times = [timed_click(page, keys[click % len(keys)]) for click in range(_CLICKS)]
            print(f"{name}: median {np.median(times):.0f} ms, slowest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
