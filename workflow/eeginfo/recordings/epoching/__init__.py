"""Stage 5: filter a span, and cut it into windows."""
