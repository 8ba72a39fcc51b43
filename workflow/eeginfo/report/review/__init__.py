"""The offline pages on which a researcher sees the cleaning and overrules it."""
