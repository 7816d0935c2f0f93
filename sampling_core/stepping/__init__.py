"""Carrying a procedure out: its steps, on random numbers or down every branch."""
