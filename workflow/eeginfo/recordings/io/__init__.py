"""Open a file and its sidecars as one Recording, with all of their metadata."""
