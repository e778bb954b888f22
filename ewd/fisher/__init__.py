"""Expected Fisher information."""
