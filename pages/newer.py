"""Tillé's procedure, the pivotal methods and the cube method."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("newer") as state:
    show(state)
