"""Procedures that fit none of the book's four main families."""
