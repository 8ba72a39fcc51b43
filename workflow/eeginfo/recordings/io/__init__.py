"""Stage 1: from a file and its sidecars to one Recording that holds all that they state."""
