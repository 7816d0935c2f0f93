"""Systematic procedures."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("systematic") as state:
    workbench.show(state)
