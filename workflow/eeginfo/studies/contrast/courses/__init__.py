"""Each measure in sliding windows over whole files."""
