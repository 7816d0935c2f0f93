"""The four sources' own studies, which the laboratories repeat."""
