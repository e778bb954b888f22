"""The state of a process: its working precision, its time limits and its end."""
