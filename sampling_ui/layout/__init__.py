"""What surrounds a page, and the small pieces that pages are made of."""
