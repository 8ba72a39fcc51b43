"""Stage 1: open a file and its sidecars as one Recording, with all of their metadata."""
