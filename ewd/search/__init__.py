"""The global search for the supremum of the likelihood, for many samples at once."""
