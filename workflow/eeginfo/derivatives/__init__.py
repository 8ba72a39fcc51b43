"""Write the cleaned epochs and the values of a run as a BIDS derivative."""
