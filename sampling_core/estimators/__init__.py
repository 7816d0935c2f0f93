"""Estimators of the total and of its variance, each vectorised over a table of samples."""
