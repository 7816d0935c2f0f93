"""The laboratory for Ohlsson's paper."""

from sampling_ui import shell
from sampling_ui.labs import sequential_poisson

with shell.page("lab_sequential_poisson") as state:
    sequential_poisson.show(state)
