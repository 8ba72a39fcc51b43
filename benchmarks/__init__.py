"""Speed and memory, compared with peer libraries."""
