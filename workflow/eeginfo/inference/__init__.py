"""Statistical inference for every study: tables of values in, tables of results out."""
