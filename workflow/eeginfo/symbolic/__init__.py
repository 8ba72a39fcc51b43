"""Complexity of symbol sequences."""
