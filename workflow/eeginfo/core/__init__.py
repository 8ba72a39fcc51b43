"""Basic utilities for every layer of the library: files, names, seeds, caches and warnings."""
