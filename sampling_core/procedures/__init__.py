"""The selection procedures: a folder a family, and a file a procedure or a few close kin."""
