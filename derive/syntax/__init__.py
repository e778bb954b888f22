"""From typed text or LaTeX to a SymPy expression."""
