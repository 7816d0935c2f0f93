"""The catalogue of procedures."""

from sampling_ui import shell
from sampling_ui.views import catalogue

with shell.page("catalogue") as state:
    catalogue.show(state)
