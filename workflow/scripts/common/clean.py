from eeginfo.core.jobs import current_job
from eeginfo.core.records import write_records
from eeginfo.recordings.cleaning.fitting import fit_cleanings

with current_job() as job:
    fitted = list(fit_cleanings(job.params.sources, job.params.preparation))
    write_records(job.output.cleanings, (cleaning for cleaning, _ in fitted))
    write_records(job.output.examples, (example for _, examples in fitted for example in examples))
