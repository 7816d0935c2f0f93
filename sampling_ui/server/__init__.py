"""What visitors share: caches, time limits, pacing, uploads, and the launcher."""
