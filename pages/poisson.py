"""Poisson sampling and others."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("poisson") as state:
    show(state)
