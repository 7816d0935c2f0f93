"""q-sampling."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("q_sampling") as state:
    workbench.show(state)
