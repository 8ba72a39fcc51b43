"""Stage 4: fit one cleaning to a subject's files, apply it, and show the result."""
