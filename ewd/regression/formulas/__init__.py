"""From a regression formula to its design matrix."""
