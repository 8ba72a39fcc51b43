"""The library as a notebook calls it."""
