"""Text, figures and files, for people."""
