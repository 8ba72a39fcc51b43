"""What only trials have: averaged responses, random onsets, and each measure over time."""
