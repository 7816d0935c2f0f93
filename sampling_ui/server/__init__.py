"""What visitors share: caches, time limits, pacing, uploads, downloads, and the launcher with its hosting."""
