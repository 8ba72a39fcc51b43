"""The contrast's section of the report, written from the published tables alone."""
