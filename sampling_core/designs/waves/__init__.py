"""The next wave of a repeated survey, by permanent random numbers (Ohlsson 1998)."""
