"""The value of an expression: by quadrature, or in interval arithmetic."""
