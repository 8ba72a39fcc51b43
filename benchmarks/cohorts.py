"""How the whole contrast study grows from 100 to 1,000 simulated subjects."""

import tempfile
from pathlib import Path

from benchmarks.harness import report, say, workflow

SHEET = "made/simulated/contrast/recordings.tsv"


def cohort(folder: Path, subjects: int) -> tuple[float, set[str]]:
    """Run a cohort, then add one subject. Return the first run's seconds and measures.tsv rows."""
    simulation = {"subjects": subjects + 1, "seconds": 10}
    simulation_config = {
        "results": "made",
        "simulation": simulation,
        "contrast": {"recordings": "simulated"},
    }
    workflow(folder, simulation_config, SHEET)
    lines = (folder / SHEET).read_text().splitlines(keepends=True)
    (folder / SHEET).write_text("".join(lines[:-2]))  # hold back the last subject's two rows

    config = {"contrast": {"recordings": SHEET}}
    report(f"{subjects} subjects, planning", workflow(folder, config, "--dry-run"))
    run = workflow(folder, config)
    report("The run", run)
    rows = set((folder / "results/contrast/measures.tsv").read_text().splitlines())

    (folder / SHEET).write_text("".join(lines))
    report("One more subject, planning", workflow(folder, config, "--dry-run"))
    rerun = workflow(folder, config)
    report(f"Its run, which prepares {rerun.output.count('rule prepare:')} shard", rerun)
    return run.seconds, rows


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        small_seconds, small_rows = cohort(Path(small), 100)
        large_seconds, large_rows = cohort(Path(large), 1000)
    say(f"Ten times the subjects take {large_seconds / small_seconds:.1f} times as long")
    if not small_rows < large_rows:
        raise AssertionError("the first 100 subjects have other values in the larger cohort")
