"""Rejective procedures."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("rejective") as state:
    workbench.show(state)
