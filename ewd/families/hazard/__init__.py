"""The shape of a hazard that no theorem describes."""
