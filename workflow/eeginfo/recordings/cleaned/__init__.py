"""Fit the steps of `eeginfo.cleaning` to a subject's files, apply them, and show the result."""
