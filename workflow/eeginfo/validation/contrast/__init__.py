"""The simulated studies on which the contrast's tests and verdicts are calibrated."""
