"""Everything that a learner can read on a screen."""

import html
import json
import re

from tests.ui.driving import card, click, sound

_WORDS_IN_A_CHART = {"text", "name", "ticktext", "table"}


def _strings(value, wanted=False):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _strings(inner, key in _WORDS_IN_A_CHART)
    elif isinstance(value, list):
        for inner in value:
            yield from _strings(inner, wanted)
    elif wanted and isinstance(value, str):
        yield value


def on_screen(app):
    main, said = app.main, []
    for kind in ("markdown", "title", "subheader", "info", "success", "warning", "error", "latex"):
        said += [element.value for element in main.get(kind)]
    said += [one.proto.body for one in main.get("html") if not one.proto.body.startswith("<s")]
    for kind in ("button", "radio", "selectbox", "slider", "button_group", "text_input"):
        for control in main.get(kind):
            said += [control.label, *map(str, getattr(control, "options", []))]
    for one in main.get("bidi_component"):
        said += _strings(json.loads(json.loads(one.proto.json).get("figure", "{}")))
    return _plain([*said, on_card(card(app))])


def on_card(shown):
    said = [shown.get(part, "") for part in ("band", "written", "side", "sentence", "formula")]
    return _plain([*said, *_strings(json.loads((shown.get("chart") or {}).get("figure", "{}")))])


def _plain(said):
    plain = html.unescape(re.sub(r"</?[a-z][^>]*>", " ", " | ".join(said)))
    return re.sub(r"\\(?=\W)|\*|\u2060", "", plain).replace("\u00a0", " ")


def after_every_click(app):
    """The screen, and what its steps and its switches bring."""
    said = [on_screen(app)]
    while card(app) and card(app)["place"] != card(click(app, "Next step"))["place"]:
        said.append(on_screen(app))
    for place, switch in enumerate(app.main.get("button_group")):
        for option in range(len(switch.options)):
            current = app.main.get("button_group")[place]
            current.set_value(_value_of(current, option))
            said.append(on_screen(sound(app.run())))
    return " | ".join(said)


def _value_of(switch, option):
    """AppTest knows a switch's options only by their names."""
    return list(switch.format_func.__self__)[option]
