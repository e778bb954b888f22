"""Exact decimals, and results that are right to a stated number of digits."""

# It is kept in derive/, which needs it too and imports nothing from here.
from ewd.derive.process import working

__all__ = ["working"]
