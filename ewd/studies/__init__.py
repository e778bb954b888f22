"""Work that takes many fits: comparing models, summing up a fit, and simulation."""
