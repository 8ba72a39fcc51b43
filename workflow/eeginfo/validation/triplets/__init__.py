"""Simulations of the triplets study's tests."""
