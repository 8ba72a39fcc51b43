"""Finds, loads and runs measure files, for the workflow and the notebook alike."""
