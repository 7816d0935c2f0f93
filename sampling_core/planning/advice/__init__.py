"""Recommending a strategy."""
