"""Stage 3: annotations, triggers and hypnograms, and the spans of data that they select."""
