"""Statistical inference for every study: tables of values in, tables of results out.

A study describes its subjects in a `design.Design`, and puts their values in a `dataset.Dataset`.
It passes that to `compare.compare`, `models.fit_models` or `associations.correlate`.

This file imports nothing, since the Snakefile uses `comparison` and `options` without pandas.
"""
