"""Planning a life test."""
