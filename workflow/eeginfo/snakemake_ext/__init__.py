"""All that touches Snakemake's private parts. `parts.py` checks that they are still there."""
