"""Maximum likelihood: the fit and its result."""
