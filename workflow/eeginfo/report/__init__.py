"""The report's HTML page, and the provenance of a run."""
