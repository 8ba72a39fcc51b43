"""How the whole contrast study grows from 100 to 1,000 simulated subjects."""

import tempfile
from pathlib import Path

from benchmarks.harness import report, say, workflow

SHEET = "made/simulated/contrast/recordings.tsv"


def cohort(folder: Path, subjects: int) -> tuple[float, set[str]]:
    """The run's seconds, and its rows of measures.tsv."""
    simulation = {"subjects": subjects + 1, "seconds": 10}
    made = {"results": "made", "simulation": simulation, "contrast": {"recordings": "simulated"}}
    workflow(folder, made, SHEET)
    lines = (folder / SHEET).read_text().splitlines(keepends=True)
    (folder / SHEET).write_text("".join(lines[:-2]))

    config = {"contrast": {"recordings": SHEET}}
    report(f"{subjects} subjects, planning", workflow(folder, config, "--dry-run"))
    run = workflow(folder, config)
    report("The run", run)
    rows = set((folder / "results/contrast/measures.tsv").read_text().splitlines())

    (folder / SHEET).write_text("".join(lines))
    report("One more subject, planning", workflow(folder, config, "--dry-run"))
    rerun = workflow(folder, config)
    report(f"Its run, which prepares {rerun[2].count('rule prepare:')} shard", rerun)
    return run[0], rows


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        short, few = cohort(Path(small), 100)
        long, many = cohort(Path(large), 1000)
    say(f"Ten times the subjects take {long / short:.1f} times as long")
    if not few < many:
        raise AssertionError("the first 100 subjects have other values in the larger cohort")
