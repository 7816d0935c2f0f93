"""Comparing designs."""

from sampling_ui.layout import shell
from sampling_ui.planner import compare

with shell.page("compare") as state:
    compare.show(state)
