"""What the developers run through make."""
