"""Statistics of paired differences."""
