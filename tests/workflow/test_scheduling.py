import re

from support import snakemake, write_cohort

MEASURES = "results/contrast/measures.tsv"


def test_jobs_are_scheduled_only_at_the_start_and_when_one_ends(tmp_path):
    config = write_cohort(tmp_path) | {"shard_size": 2}
    log = snakemake(tmp_path, MEASURES, "--verbose", config=config, cores=1)
    assert 0 < log.count("Resources before job selection") <= 1 + log.count("Finished jobid")


def test_a_rate_limit_of_the_user_holds(tmp_path):
    config = write_cohort(tmp_path) | {"shard_size": 3}
    log = snakemake(tmp_path, MEASURES, "--max-jobs-per-timespan=1/1s", config=config)
    # Both shards become ready together, and would otherwise start together.
    assert set(re.findall(r"Execute (\d+) jobs", log)) == {"1"}
