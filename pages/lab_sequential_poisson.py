"""The laboratory for Ohlsson's paper."""

from sampling_ui.labs import sequential_poisson
from sampling_ui.layout import shell

with shell.page("lab_sequential_poisson") as state:
    sequential_poisson.show(state)
