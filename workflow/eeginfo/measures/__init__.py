"""One file per measure. See docs/adding-a-measure.md."""
