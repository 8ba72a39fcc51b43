"""Finds measure files, runs them on segments, and collects their values."""
