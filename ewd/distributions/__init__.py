"""Frozen distributions, right in both tails."""
