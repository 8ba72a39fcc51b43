"""`eeginfo init`: a config and a sheet, to fill in or made from a folder of recordings."""
