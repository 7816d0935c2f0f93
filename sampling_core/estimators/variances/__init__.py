"""Variance estimators, and the textbook approximations to the true variance."""
