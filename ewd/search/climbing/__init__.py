"""Newton's method, and the multistart search that is built on it."""
