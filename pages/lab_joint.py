"""The laboratory for Knottnerus's paper."""

from sampling_ui import shell
from sampling_ui.labs import joint

with shell.page("lab_joint") as state:
    joint.show(state)
