"""From the table of values to the tables of effects and tests."""
