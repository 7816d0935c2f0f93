"""The page that leads from a frame to a design, and from the field back to an estimate."""
