"""The Population page: choosing, making and loading a frame."""
