"""Comparing designs, and advice on which to use."""
