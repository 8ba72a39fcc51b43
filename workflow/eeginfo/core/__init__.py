"""Small parts that every floor of the library uses."""
