"""The table of units: given, built in, generated or read from a file."""
