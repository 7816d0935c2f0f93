"""Laws that move the πk to 0 and 1 by steps (Deville and Tillé 1998)."""
