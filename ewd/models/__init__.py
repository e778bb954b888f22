"""What a model is: a likelihood, named parameters, a distribution, and perhaps limits."""
