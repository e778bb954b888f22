"""LaTeX, translated into the typed syntax."""
