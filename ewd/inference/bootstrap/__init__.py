"""Resamples that are censored as the data were, and their fits."""
