"""Practice questions."""

from sampling_ui import shell
from sampling_ui.views import practice

with shell.page("practice") as state:
    practice.show(state)
