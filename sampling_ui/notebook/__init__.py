"""For Jupyter: a sample's steps, as the deck that the app shows."""

from .steps import show_steps

__all__ = ["show_steps"]
