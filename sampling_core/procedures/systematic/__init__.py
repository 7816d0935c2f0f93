"""Procedures that take units at fixed intervals."""
