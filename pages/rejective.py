"""Rejective procedures."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("rejective") as state:
    show(state)
