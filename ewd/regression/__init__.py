"""From a formula to a design, and predictions at a condition. It has no solver of its own."""
