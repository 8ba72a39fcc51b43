"""Figures, drawn from the published tables alone."""
