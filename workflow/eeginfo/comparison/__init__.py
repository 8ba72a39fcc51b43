"""Compare finished runs: the effects that they share, their settings, and a meta-analysis."""
