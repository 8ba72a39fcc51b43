"""What runs before the first job. It needs only Snakemake's own dependencies."""
