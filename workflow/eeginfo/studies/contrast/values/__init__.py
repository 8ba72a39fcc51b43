"""Each recording's quality, and the published tables of its values."""
