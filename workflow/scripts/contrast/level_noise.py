from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.values.quality import Quality
from eeginfo.studies.contrast.verdicts.rechecks import noise_shortfalls

with current_job() as job:
    checked = read_table(job.input.checked)
    kept = set(zip(checked["subject"], checked["condition"], strict=True))
    qualities = [
        quality
        for quality in read_records(Quality, job.input.assessed)
        if (quality.subject, quality.condition) in kept
    ]
    shortfalls = noise_shortfalls(qualities, job.params.groups, job.params.shares_channels)
    for subjects, path in zip(job.params.subjects, job.output, strict=True):
        write_records(
            path, (shortfall for shortfall in shortfalls if shortfall.subject in subjects)
        )
