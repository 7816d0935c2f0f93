"""Step 5 of the planner: from the answers that came back to estimates."""
