"""What is known of a strategy before any sample is drawn: its accuracy, coverage and warnings."""
