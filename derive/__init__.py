"""From a cdf to formulas, and from formulas to code."""
