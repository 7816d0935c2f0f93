"""Our own styles and scripts, and how they get to the browser."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from .selectors import filled_in


@cache
def asset(name: str) -> str:
    return filled_in(asset_path(name).read_text(encoding="utf-8"))


def asset_path(name: str) -> Traversable:
    return resources.files(__package__).joinpath("assets", name)


def mount(
    name: str,
    key: str,
    data: Mapping[str, Any],
    *,
    uses: Sequence[str] = (),
    **callbacks: Callable[[], None],
) -> Mapping[str, Any]:
    """Run `assets/<name>.js` on `data`. Inline scripts cannot import, so those it `uses` go before it."""
    script = "\n".join(asset(f"{part}.js") for part in (*uses, name))
    if "plot" in uses:
        data = {**data, "library": plotly_address()}
    arguments: dict[str, Any] = {"key": key, "data": data, **callbacks}
    return st.components.v2.component(name, js=script, isolate_styles=False)(**arguments)


@cache
def plotly_address() -> str:
    # Declaring plotly's own folder as a component is what makes Streamlit serve plotly.min.js.
    # Once is enough for the whole server, as long as it is during a script's run.
    library = declare_component(
        "plotly", path=str(resources.files("plotly").joinpath("package_data"))
    )
    # Under a path, the home page's address may end without a slash, and a relative one would miss.
    base = str(st.get_option("server.baseUrlPath") or "").strip("/")
    return f"{f'/{base}/' if base else ''}component/{library.name}/plotly.min.js"
