"""Questions to answer on screen, and homework for paper or a course's website."""
