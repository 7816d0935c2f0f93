"""The laboratory for Knottnerus's paper."""

from sampling_ui.labs import joint
from sampling_ui.layout import shell

with shell.page("lab_joint") as state:
    joint.show(state)
