"""An estimate worked out in steps, as a learner would: weights, terms of the variance, interval, truth."""
