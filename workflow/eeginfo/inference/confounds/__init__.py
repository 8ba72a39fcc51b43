"""Whether the sides of a comparison were recorded and treated alike, and what follows if not."""
