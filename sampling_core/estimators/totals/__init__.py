"""Estimators of the total."""
