"""The contrast's figures, drawn from the published tables alone."""
