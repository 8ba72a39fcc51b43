"""Stage 2: the channels' names and positions, the choice among them, and the reference."""
