"""The glossary."""

from sampling_ui.layout import shell
from sampling_ui.lessons import glossary

with shell.page("glossary") as state:
    glossary.show(state)
