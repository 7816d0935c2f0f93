"""Whole-sample procedures."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("whole_sample") as state:
    show(state)
