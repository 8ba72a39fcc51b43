"""The tables of the contrast study."""
