"""Sequential Poisson and Pareto sampling."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("sequential_poisson") as state:
    show(state)
