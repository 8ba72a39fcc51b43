"""The contrast's tables of effect sizes and tests, and their LaTeX."""
