"""Comparing designs."""

from sampling_ui import shell
from sampling_ui.views import compare

with shell.page("compare") as state:
    compare.show(state)
