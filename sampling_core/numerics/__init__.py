"""Arrays, counting, whole numbers, random streams, notation and argument checks."""
