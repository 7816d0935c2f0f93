"""The published tables, recomputed."""

from sampling_ui.labs import published
from sampling_ui.layout import shell

with shell.page("published") as state:
    published.show(state)
