"""Qian's paper: its claims, tables and figures."""
