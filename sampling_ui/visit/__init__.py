"""One visitor's choices, and the address that holds them."""
