"""Poisson sampling and others."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("poisson") as state:
    workbench.show(state)
