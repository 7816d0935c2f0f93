"""The catalogue of procedures."""

from sampling_ui.catalogue.page import show
from sampling_ui.layout import shell

with shell.page("catalogue") as state:
    show(state)
