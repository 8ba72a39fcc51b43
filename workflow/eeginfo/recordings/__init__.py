"""From files to checked, filtered segments."""
