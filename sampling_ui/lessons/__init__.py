"""The lessons, the closing case and the glossary."""
