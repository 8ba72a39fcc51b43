"""Stage 6: check each epoch, each recording and the cohort, and word the warnings."""
