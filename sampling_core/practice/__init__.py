"""Practice questions made from a procedure's real steps."""
