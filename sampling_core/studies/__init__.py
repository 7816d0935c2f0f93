"""Calculations behind the laboratories and comparisons."""
