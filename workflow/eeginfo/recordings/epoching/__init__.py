"""Filter the continuous data, and cut them into epochs or trials."""
