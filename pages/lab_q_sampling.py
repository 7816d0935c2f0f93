"""The laboratory for Bueno's thesis."""

from sampling_ui import shell
from sampling_ui.labs import q_sampling

with shell.page("lab_q_sampling") as state:
    q_sampling.show(state)
