"""Maximum likelihood for a batch of samples at once. Start at `problem`."""
