"""The laboratory for coordination and rotation."""

from sampling_ui import shell
from sampling_ui.labs import coordination

with shell.page("lab_coordination") as state:
    coordination.show(state)
