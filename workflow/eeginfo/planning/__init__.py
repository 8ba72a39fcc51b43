"""What every study needs before any job starts: config, sheets or BIDS, groups and shards."""
