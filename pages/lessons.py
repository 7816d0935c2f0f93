"""The lessons."""

from sampling_ui.layout import shell
from sampling_ui.lessons import page

with shell.page("lessons") as state:
    page.show(state)
