"""Procedures that start again when a unit comes up twice."""
