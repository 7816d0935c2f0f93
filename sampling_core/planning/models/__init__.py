"""Planning before y is known: superpopulation models, and the variance anticipated under them."""
