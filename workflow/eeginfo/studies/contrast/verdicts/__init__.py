"""One verdict for each comparison, variant and measure, and the analyses that could cast doubt."""
