"""Output formats that all studies share: TSV, LaTeX, figure style, SVG and report elements."""
