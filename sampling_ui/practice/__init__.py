"""Questions to answer on screen or on paper."""
