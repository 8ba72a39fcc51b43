from pathlib import Path

from eeginfo.jobs import current_job, write_json
from eeginfo.networks.power import relative_power
from eeginfo.recordings.segment import load_segments

with current_job() as job:
    records = []
    for segment in load_segments(Path(job.input.segments)):
        power = relative_power(segment.x, segment.sfreq, job.params.bands)
        notes = [
            f"the power band {band} reaches past the Nyquist frequency, and is skipped"
            for band in job.params.bands
            if band not in power
        ]
        shares = {band: values.tolist() for band, values in power.items()}
        records.append(segment.key | {"power": shares, "notes": notes})
    write_json(job.output[0], records)
