"""The contrast's verdicts, and the rechecks and confounds that can cast doubt on them."""
