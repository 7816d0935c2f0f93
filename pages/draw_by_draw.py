"""Draw-by-draw procedures."""

from sampling_ui import shell
from sampling_ui.views import workbench

with shell.page("draw_by_draw") as state:
    workbench.show(state)
