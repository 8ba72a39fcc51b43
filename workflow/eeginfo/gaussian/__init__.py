"""VAR models and Gaussian information. Arrays are samples x channels."""
