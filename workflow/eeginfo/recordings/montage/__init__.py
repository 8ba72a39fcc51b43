"""Match channel names, find their positions, and choose the channels and the reference."""
