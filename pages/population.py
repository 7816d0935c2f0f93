"""Choosing or loading a population."""

from sampling_ui.frames.page import show
from sampling_ui.layout import shell

with shell.page("population") as state:
    show(state)
