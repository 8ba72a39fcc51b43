"""Mains, bad channels, eyes and rejection, on arrays of samples x channels."""
