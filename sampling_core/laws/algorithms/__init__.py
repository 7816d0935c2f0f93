"""Numerical methods that several laws share."""
