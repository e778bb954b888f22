"""Any lifetime family, given its cdf."""
