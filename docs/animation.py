"""Writes the README's animation from the running app: `python -m docs.animation`. It needs Chromium."""

import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from benchmarks import serving

PICTURE = Path(__file__).with_name("drawing.gif")
_ADDRESS = "/draw_by_draw?pop=book-9&n=3&proc=brewer&seed=3&present=1"
_STEPS = 4
_MILLISECONDS = 2_200


def main() -> None:
    frames = []
    with serving.server() as server, serving.chromium() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 720}, color_scheme="light")
        page.goto(server.url + _ADDRESS)
        expect(page.locator(".lab-plot .trace").first).to_be_attached(timeout=90_000)
        page.add_style_tag(
            content="body { visibility: hidden; } .lab-deck { visibility: visible; }"
        )
        for step in range(1, _STEPS + 1):
            expect(page.locator(".lab-counter")).to_have_text(f"Step {step} of {_STEPS}")
            page.wait_for_timeout(2_000)  # for the chart and the formula
            box = page.locator(".lab-deck").bounding_box()
            assert box is not None
            shot = page.screenshot(
                clip={
                    "x": box["x"] - 8,
                    "y": box["y"] - 8,
                    "width": box["width"] + 16,
                    "height": 500,
                }
            )
            frames.append(
                Image.open(io.BytesIO(shot)).convert("RGB").quantize(128, dither=Image.Dither.NONE)
            )
            page.keyboard.press("ArrowRight")
    frames[0].save(PICTURE, save_all=True, append_images=frames[1:], duration=_MILLISECONDS, loop=0)


if __name__ == "__main__":
    main()
