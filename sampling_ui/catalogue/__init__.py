"""The page that lists and maps every procedure."""
