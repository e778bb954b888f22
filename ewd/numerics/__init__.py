"""Exact decimals, and results that are right to a stated number of digits."""
