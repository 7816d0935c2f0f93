"""A design: its specification, its allocation, its sample table and its survey file."""
