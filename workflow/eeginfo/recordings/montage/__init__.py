"""Stage 2: channel names and positions, channel selection, and the reference."""
