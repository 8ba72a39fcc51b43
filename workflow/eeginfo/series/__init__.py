"""Spectra, entropies and scaling of single channels, on arrays."""
