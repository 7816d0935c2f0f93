"""Practice questions."""

from sampling_ui.layout import shell
from sampling_ui.practice.page import show

with shell.page("practice") as state:
    show(state)
