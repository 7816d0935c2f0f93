"""The laboratory for Bueno's thesis."""

from sampling_ui.labs import q_sampling
from sampling_ui.layout import shell

with shell.page("lab_q_sampling") as state:
    q_sampling.show(state)
