"""From formulas to files: what to emit, how to evaluate it, and how to print it."""
