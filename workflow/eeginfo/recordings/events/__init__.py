"""Stage 3: markers and hypnograms, and the spans that they allow."""
