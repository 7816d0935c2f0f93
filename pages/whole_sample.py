"""Whole-sample procedures."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("whole_sample") as state:
    workbench.show(state)
