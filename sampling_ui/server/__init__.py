"""What visitors share: caches, time limits, pacing, and the launcher."""
