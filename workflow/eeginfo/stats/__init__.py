"""Statistical methods on arrays. `inference` applies them to tables."""
