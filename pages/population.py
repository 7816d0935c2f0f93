"""Choosing or loading a population."""

from sampling_ui import shell
from sampling_ui.views import population

with shell.page("population") as state:
    population.show(state)
