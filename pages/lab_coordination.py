"""The laboratory for coordination and rotation."""

from sampling_ui.labs import coordination
from sampling_ui.layout import shell

with shell.page("lab_coordination") as state:
    coordination.show(state)
