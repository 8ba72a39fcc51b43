"""Stage 6: what is wrong with a recording, or with the cohort."""
