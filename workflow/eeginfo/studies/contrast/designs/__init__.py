"""The contrast's design table, its warnings, and the datasets that it hands to `inference`."""
