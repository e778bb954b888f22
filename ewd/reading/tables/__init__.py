"""From a file, a stream or a data frame to a Table of named columns."""
