"""Planning a cluster survey from a list of villages."""
