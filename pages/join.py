"""The address on the projector, where a student types the room's code."""

from sampling_ui.classroom.page import show

show("join")
