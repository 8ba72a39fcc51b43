"""Whether a contrast's findings hold when its analysis changes."""
