"""The whole run: the command line, its plan, the terminal, provenance and the report's page."""
