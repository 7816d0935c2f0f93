"""Laws that select one unit at a time."""
