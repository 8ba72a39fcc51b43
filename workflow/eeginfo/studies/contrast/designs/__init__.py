"""Statistics for any design: conditions, groups, covariates and scores."""
