"""Tables, LaTeX, the figures' style and the parts of a page."""
