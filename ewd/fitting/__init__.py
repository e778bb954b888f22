"""Maximum likelihood: the models, the fit and its result."""
