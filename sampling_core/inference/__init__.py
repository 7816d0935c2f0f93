"""From one sample's answers to an estimate and its interval."""
