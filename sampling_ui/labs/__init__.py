"""Laboratories for the papers. The calculations are in `sampling_core.studies`."""
