"""The calculations that end the lessons, on seeded numbers. Where the library has the answer, it gives it."""
