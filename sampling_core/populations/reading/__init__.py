"""Populations from files and typed text, as people really write them."""
