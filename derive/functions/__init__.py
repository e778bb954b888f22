"""SymPy functions that stay accurate when differentiated."""
