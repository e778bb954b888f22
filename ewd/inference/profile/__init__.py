"""Profile-likelihood bounds."""
