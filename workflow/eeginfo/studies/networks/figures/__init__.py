"""The figures of the networks study."""
