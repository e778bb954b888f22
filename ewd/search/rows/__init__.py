"""Data and points of the parameter space as arrays, and the log-likelihood of one at the other."""
