"""Finds measure files and runs them."""
