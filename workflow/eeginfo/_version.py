"""The version, which the build reads too. CITATION.cff repeats it."""

__version__ = "0.1.0"
