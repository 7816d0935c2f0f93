"""Each variance estimator for one sample, taken apart into the terms that a learner would add up."""
