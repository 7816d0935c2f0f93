"""Laws built on independent trials: Poisson, conditional Poisson, Sampford and order sampling."""
