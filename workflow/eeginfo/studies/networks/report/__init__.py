"""The networks study's section of the report."""
