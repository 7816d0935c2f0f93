"""q-sampling."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("q_sampling") as state:
    show(state)
