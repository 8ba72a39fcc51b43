# Snakemake applies this to every run, so that a killed one resumes with the same command.
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed run cannot leave behind.
nolock: true
# The default solver takes long over hundreds of ready jobs, and gains nothing, as they are alike.
scheduler: greedy
