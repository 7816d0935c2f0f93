"""A procedure set up on a population, and what it returns."""
