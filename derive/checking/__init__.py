"""From a claim as text to its verdict."""
