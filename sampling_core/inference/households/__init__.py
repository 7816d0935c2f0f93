"""A cluster survey whose frame has only villages: its numbered hits, and estimates from its households."""
