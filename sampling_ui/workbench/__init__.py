"""The page of every family: Steps, Probabilities, Monte Carlo and About."""
