"""The published tables, recomputed."""

from sampling_ui import shell
from sampling_ui.labs import published

with shell.page("published") as state:
    published.show(state)
