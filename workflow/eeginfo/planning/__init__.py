"""What the plans of all studies share: settings, sheets, BIDS, shards and fingerprints."""
