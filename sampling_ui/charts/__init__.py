"""Figures. They arrange numbers that `sampling_core` has computed."""
