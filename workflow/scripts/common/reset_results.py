import sys

from eeginfo.snakemake_ext.fallback import reset_results

# Not through `current_job`, whose record of this job would be among those that it deletes.
job = vars(sys.modules["__main__"])["snakemake"]
reset_results(job.params.plan, job.params.fingerprint)
