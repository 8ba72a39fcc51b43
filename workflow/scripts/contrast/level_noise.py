from eeginfo.core.jobs import current_job
from eeginfo.core.records import read_records, write_records
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.values.quality import Quality
from eeginfo.studies.contrast.verdicts.noise_levels import noise_shortfalls
from eeginfo.studies.contrast.verdicts.noisier_side import channel_noise_table

with current_job() as job:
    checked = read_table(job.input.checked)
    kept = set(zip(checked["subject"], checked["condition"], strict=True))
    qualities = [
        quality
        for quality in read_records(Quality, job.input.assessed)
        if (quality.subject, quality.condition) in kept
    ]
    params = job.params
    shortfalls = noise_shortfalls(
        qualities, params.group_of, params.shares_channels, params.conditions, params.groups
    )
    write_table(job.output.noise, channel_noise_table(qualities, params.variants))
    for subjects, path in zip(params.subjects, job.output.shortfalls, strict=True):
        write_records(
            path, (shortfall for shortfall in shortfalls if shortfall.subject in subjects)
        )
