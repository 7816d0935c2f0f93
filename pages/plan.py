"""Planning a survey, drawing it, and estimating from its answers."""

from sampling_ui.layout import shell
from sampling_ui.planner.survey import page

with shell.page("plan") as state:
    page.show(state)
