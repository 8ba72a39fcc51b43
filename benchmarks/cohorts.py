"""How the whole contrast study grows from 100 to 1,000 simulated subjects."""

import tempfile
from pathlib import Path

from benchmarks.harness import report, say, workflow


def main(data: Path) -> None:
    seconds = []
    for subjects in (100, 1000):
        with tempfile.TemporaryDirectory() as name:
            folder, sheet = Path(name), "made/simulated/contrast/recordings.tsv"
            simulation = {"subjects": subjects + 1, "seconds": 10}
            made = {
                "results": "made",
                "simulation": simulation,
                "contrast": {"recordings": "simulated"},
            }
            workflow(folder, made, sheet)
            lines = (folder / sheet).read_text().splitlines(keepends=True)
            (folder / sheet).write_text("".join(lines[:-2]))

            config = {"contrast": {"recordings": sheet}}
            report(f"{subjects} subjects, planning", workflow(folder, config, "--dry-run"))
            run = workflow(folder, config)
            report(f"{subjects} subjects, the run", run)
            seconds.append(run[0])

            (folder / sheet).write_text("".join(lines))
            planned = workflow(folder, config, "--dry-run")[2]
            say(f"One more subject reruns {planned.count('rule prepare:')} shard")
    say(f"Ten times the subjects take {seconds[1] / seconds[0]:.1f} times as long")
