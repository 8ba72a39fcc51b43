"""`eeginfo init` writes a config and a sheet. `from_data.py` lists the steps of `--from`."""
