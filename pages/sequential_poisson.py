"""Sequential Poisson and Pareto sampling."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("sequential_poisson") as state:
    workbench.show(state)
