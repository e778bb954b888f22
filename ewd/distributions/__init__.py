"""The exponentiated Weibull distribution and its two limits."""
