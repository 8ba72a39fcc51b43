"""The triplets' figures, drawn from the published tables alone."""
