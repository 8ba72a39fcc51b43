"""From sheets and files to checked, filtered segments."""
