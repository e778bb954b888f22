"""Claims and their verdicts: those of any claims file, and all of Qian's paper."""
