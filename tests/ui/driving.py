"""Drives the app without a browser."""

import ast
import io
import json
import re
from functools import cache
from pathlib import Path
from unittest import mock

import pandas as pd
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest, local_script_runner

import sampling_core as sc
from sampling_ui.layout import widgets
from sampling_ui.site_map import script

ROOT = Path(__file__).parents[2]
MANUAL = "".join(
    (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("library.md", "planning.md")
)
DOCUMENTED = set(re.findall(r"`\w*\.(\w+)", MANUAL))

# Each new AppTest would read the metadata of every installed package again.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
_poll_until_stopped = local_script_runner.require_widgets_deltas


def _wait_until_stopped(runner, timeout):
    """AppTest would wake a thousand times a second, and take the interpreter from the script each time."""
    runner._script_thread.join(timeout)
    _poll_until_stopped(runner, 1)


local_script_runner.require_widgets_deltas = _wait_until_stopped


def open_page(page, **link):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if page != "home":
        app.switch_page(script(page))
    app.query_params.update({name: str(value) for name, value in link.items()})
    return sound(app.run())


def sound(app):
    assert not app.exception
    assert not any("fault is ours" in error.value for error in app.error)
    return app


def state(app):
    return app.session_state["state"]


def button(app, label):
    return next(button for button in app.button if button.label.replace("\\", "") == label)


def field(app, key):
    """The current edition of a control."""
    kinds = (app.text_input, app.text_area, app.number_input, app.selectbox)
    return next(each for kind in kinds for each in kind if each.key.rpartition("#")[0] == key)


def click(app, label):
    return sound(button(app, label).click().run())


def choose(app, field, value):
    state(app)[field] = value
    return sound(app.run())


def card(app):
    """The step on show, without the neighbours that come with it."""
    for element in app.get("bidi_component"):
        if element.proto.component_name == "deck":
            deck = json.loads(element.proto.json)
            return next(card for card in deck["cards"] if card["place"] == deck["place"])
    return {}


def words(app):
    written = [
        element.proto.body
        for element in app.get("html")
        if not element.proto.body.startswith(("<style", "<script"))
    ]
    written += [card(app).get(part, "") for part in ("written", "side", "sentence")]
    said = [
        element.value.replace("\\", "")
        for kind in (app.error, app.warning, app.info, app.success)
        for element in kind
    ]
    plain = " ".join(written + said).replace("&#x27;", "'")
    return plain.replace("\u2060", "").replace("\u00a0", " ")


def link(app):
    return {
        name: value if isinstance(value, str) else value[0]
        for name, value in app.query_params.items()
    }


def shown_code(app):
    """What "Reproduce in Python" shows. It may use only public names."""
    app.session_state["take away"] = True
    code = sound(app.run()).code[-1].value
    assert private_names(code) == set(), code
    return code


def private_names(code):
    """Modules other than the library and NumPy, and members of our classes that the manual does not describe."""
    found = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            found |= {name.name for name in node.names} - {"sampling_core", "numpy"}
        elif isinstance(node, ast.ImportFrom):
            found.add(node.module)
        elif isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            if owner == "sc":
                found |= {node.attr} - set(sc.__all__)
            elif owner in (
                "design",
                "sample",
                "population",
                "advice",
                "result",
                "step",
                "procedure",
            ):
                found |= {node.attr} - DOCUMENTED
    return found


def downloaded(app, name):
    """One of the tables that the page offers as CSV."""
    with mock.patch.object(widgets, "take_away") as take_away:
        sound(app.run())
    rows = take_away.call_args.args[1][name]()
    return pd.read_csv(io.BytesIO(widgets.csv_bytes(rows)))
