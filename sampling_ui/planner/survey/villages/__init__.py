"""A cluster survey of households, from a list of villages: a file for each step."""
