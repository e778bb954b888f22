"""Intervals and goodness of fit, for whole batches of samples."""
