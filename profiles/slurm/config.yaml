# snakemake --profile profiles/slurm, or: eeginfo run --profile slurm
# Each rule declares its memory and run time. Copy this folder to add your site's settings.
executor: slurm
jobs: 100
latency-wait: 60
# A job that runs out of memory or time is tried again with twice as much.
retries: 1
# default-resources:
#   slurm_partition: short
#   slurm_account: my_lab
