"""Read annotations, triggers and hypnograms, and find the spans of data that they select."""
