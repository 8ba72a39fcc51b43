"""Subjects keep their shards from one run to the next."""

from eeginfo.planning.shards import earlier_shards, remember_shards, shard_sources
from eeginfo.recordings.source import Source


def test_a_new_subject_changes_one_shard(tmp_path):
    sources = [Source(f"s{number * 37 % 200}", "open", "", 0) for number in range(200)]
    before = shard_sources(sources[:100], 16, {})
    for count in range(101, 200):
        remember_shards(tmp_path, "contrast", 16, before)
        after = shard_sources(sources[:count], 16, earlier_shards(tmp_path, "contrast", 16))
        assert sum(before.get(name) != after[name] for name in after) == 1
        assert max(map(len, after.values())) <= 16
        assert sum(map(len, after.values())) == count
        before = after
