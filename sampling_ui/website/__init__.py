"""The site that needs no server: the app's own views, recorded page by page."""
