"""Numerical quantiles, and the expectations that are built on them."""
