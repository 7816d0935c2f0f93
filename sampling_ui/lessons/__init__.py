"""The eight lessons and the glossary."""
