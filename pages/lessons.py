"""The lessons."""

from sampling_ui.layout import shell
from sampling_ui.lessons import course

with shell.page("lessons") as state:
    course.show(state)
