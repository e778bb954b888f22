"""A posterior, from a prior that is flat in ln slope and ln scale, and proper in a shape."""
