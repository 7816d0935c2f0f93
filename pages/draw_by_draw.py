"""Draw-by-draw procedures."""

from sampling_ui.layout import shell
from sampling_ui.workbench.page import show

with shell.page("draw_by_draw") as state:
    show(state)
