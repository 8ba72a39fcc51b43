"""Find, load and run measure files, for both the workflow and the API."""
