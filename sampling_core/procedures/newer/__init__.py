"""Splitting and balancing: designs that came after Brewer and Hanif's book."""
