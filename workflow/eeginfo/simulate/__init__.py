"""VAR cohorts with known answers."""
