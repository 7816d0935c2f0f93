"""Procedures that select the whole sample at once."""
