"""The one-page report, written from the published tables."""
