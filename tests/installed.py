"""Checks an installed copy, given its folder of commands. `.ci/wheel` runs this."""

import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from benchmarks import serving

LIBRARY = """
import importlib.util, sys
import sampling_core as sc
assert sc.__file__.startswith(sys.prefix), sc.__file__
assert len(sc.design("brewer", sc.example("mu284"), 40).draw(1)) == 40
assert not {"streamlit", "plotly"} & set(sys.modules)
from sampling_ui.notebook import show_steps
assert "<iframe" in show_steps(sc.design("brewer", [1, 2, 3, 4], 2).draw(1))._repr_html_()
assert not any(map(importlib.util.find_spec, ["app", "pages", "tests", "benchmarks"]))
"""


def main(commands):
    with tempfile.TemporaryDirectory() as elsewhere:
        subprocess.run([commands / "python", "-c", LIBRARY], cwd=elsewhere, check=True)
        subprocess.run([commands / "sampling-lab", "export", "site"], cwd=elsewhere, check=True)
        with (
            serving.server([commands / "sampling-lab"], Path(elsewhere)) as server,
            serving.chromium() as browser,
        ):
            page = browser.new_page(color_scheme="light")
            expect.set_options(timeout=90_000)
            page.goto(Path(elsewhere, "site", "index.html").as_uri())
            page.locator(".lab-map a", has_text="8. Brewer").click()
            expect(page.locator(".lab-plot .trace").first).to_be_attached()
            page.goto(f"{server.url}/draw_by_draw?pop=mu284&step=2")
            expect(page.locator(".lab-plot .trace").first).to_be_attached()
            expect(page.locator(".st-key-next button").first).to_have_css(
                "background-color", "rgb(0, 114, 178)"
            )
            page.get_by_role("link", name="Population", exact=True).click()
            expect(page.locator(".lab-in-use")).to_contain_text("MU284")
            for address in (
                "classroom",
                "newer?pop=longleaf&proc=local-pivotal",
                "lessons?lesson=10",
            ):
                page.goto(f"{server.url}/{address}")
                expect(page.locator(".lab-plot .trace").first).to_be_attached()
            page.goto(f"{server.url}/plan?view=estimate")
            large = Path(elsewhere, "large.zip")
            large.write_bytes(bytes(60 * 10**6))
            page.locator("input[type=file]").first.set_input_files(large)
            expect(page.get_by_text("✓ large.zip")).to_be_visible()
            page.goto(f"{server.url}/classroom")
            page.get_by_role("button", name="Open a room").click()
            expect(page.locator(".lab-door img")).to_be_visible()
            assert "Traceback" not in server.log.read_text()
    print("The installed copy works.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
