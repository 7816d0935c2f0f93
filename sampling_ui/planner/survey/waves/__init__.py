"""Next year's sample of an earlier survey: a file for each step."""
