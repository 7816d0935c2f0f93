"""The whole class samples together."""

from sampling_ui.classroom.page import show

show()
