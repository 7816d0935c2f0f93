"""Choosing a design: how precise each strategy is, a comparison, and advice."""
