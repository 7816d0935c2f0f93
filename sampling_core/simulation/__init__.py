"""The Monte Carlo engine: batches with their own seed streams, and tallies that merge exactly."""
