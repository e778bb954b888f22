"""Maximise: a concave solve, a scan over a shape, and several starts where neither will do."""
