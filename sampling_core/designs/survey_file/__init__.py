"""A survey file: the frame, the design and the sample itself, as a zip of JSON and CSV."""
