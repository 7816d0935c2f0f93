"""An uploader for a file that comes back to the planner. The file outlives a reload."""

import streamlit as st

from ... import text
from ...layout import widgets
from ...visit.fields import Field
from ...visit.files import OpenFile
from ...visit.state import State


class _Uploads:
    edition = Field(0)


def returned(state: State, name: str, label: str, most: int, again: str) -> OpenFile | None:
    """`most` is in bytes, and `again` names the button that takes the file away."""
    edition = _Uploads.edition.of(name)

    def remove() -> None:
        del state.returned[name]
        state[edition] += 1

    def store() -> None:
        if file := st.session_state.get(key):
            state.returned[name] = OpenFile(file.name, file.getvalue(), file.file_id)

    key = f"{name} uploader {state.uploaders} {state[edition]}"
    if name not in state.returned:
        st.file_uploader(label, max_upload_size=most // 2**20, key=key, on_change=store)
        return None
    with widgets.row():
        widgets.paragraph(f"✓ {text.short(state.returned[name].name, 32)}")
        st.button(again, on_click=remove)
    return state.returned[name]
