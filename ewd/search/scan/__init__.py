"""The global search of a built-in model: a scan of the profile likelihood over ln alpha."""
