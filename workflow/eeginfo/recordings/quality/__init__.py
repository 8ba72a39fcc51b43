"""Check each epoch, each recording and the cohort, and word the warnings."""
