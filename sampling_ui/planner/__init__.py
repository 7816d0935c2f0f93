"""Comparing designs, advice on which to use, and the way from a plan to an estimate."""
