"""Which measure best separates two states (Darmon et al. 2021)."""
