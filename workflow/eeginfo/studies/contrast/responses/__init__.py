"""Analyses of event-related trials: averages, a random-onset control, and measures over time."""
