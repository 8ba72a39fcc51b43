"""Redundancy and synergy on electrode grids (Erramuzpe et al. 2015)."""
