"""List the recordings of the two cohorts that need no sheet: simulated and PhysioNet."""

from collections.abc import Iterator
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.errors import shorten
from eeginfo.planning.decision_sheet import DecisionSheet
from eeginfo.recordings.decisions import is_dropped
from eeginfo.recordings.source import Source
from eeginfo.studies.contrast.settings import ContrastSettings, PhysionetSettings

PHYSIONET_SUBJECTS = range(1, 110)
PHYSIONET_RUNS = {"eyes_open": 1, "eyes_closed": 2}


def simulated_sources(folder: Path, n_subjects: int, start: float) -> list[Source]:
    names = [f"sim{number:02d}" for number in range(1, n_subjects + 1)]
    return [
        Source(name, condition, str(folder / f"{name}_{condition}.edf"), start)
        for name in names
        for condition in PHYSIONET_RUNS
    ]


def physionet_sources(
    physionet: PhysionetSettings, start: float, decisions: DecisionSheet, findings: Findings
) -> list[Source]:
    """Return the eyes-open and eyes-closed runs of the chosen PhysioNet subjects."""
    numbers = PHYSIONET_SUBJECTS if physionet.subjects == "all" else physionet.subjects
    folder = Path(physionet.folder or physionet.cache).expanduser()

    def runs(number: int) -> Iterator[Source]:
        subject = f"S{number:03d}"
        for condition, run in PHYSIONET_RUNS.items():
            name = f"{subject}R{run:02d}.edf"
            # In a folder of the user's, files may lie at the top or in a subject's subfolder.
            is_at_top = physionet.folder and (folder / name).exists()
            path = folder / name if is_at_top else folder / subject / name
            yield Source(subject, condition, str(path), start)

    all_runs = ((each.subject, each.path) for number in PHYSIONET_SUBJECTS for each in runs(number))
    sources = decisions.attach([each for number in numbers for each in runs(number)], all_runs)
    needed = [Path(source.path) for source in sources if not is_dropped(source)]
    missing = [path.name for path in needed if not path.exists()]
    if physionet.folder and missing:
        findings.problems.append(
            f"physionet.folder: {folder} lacks {shorten(missing)}, which are looked for in it and "
            "in subfolders such as S001. List the subjects that you have in `physionet.subjects`, "
            "or set `folder: null` to download."
        )
    if physionet.checksums and not Path(physionet.checksums).expanduser().is_file():
        findings.problems.append(f"physionet.checksums: {physionet.checksums} does not exist.")
    return sources


def check_built_in_design(settings: ContrastSettings, findings: Findings) -> None:
    """Report the groups, columns and conditions that the built-in cohorts do not have."""
    findings.problems += [
        f"contrast.{key}: the simulated and the PhysioNet recordings have none. For other data, "
        "name a sheet in `contrast.recordings`."
        for key in ("groups", "covariates", "scores", "predictors")
        if getattr(settings, key)
    ]
    if set(settings.conditions) != set(PHYSIONET_RUNS):
        findings.problems.append(
            "contrast.conditions: the simulated and the PhysioNet recordings have the conditions "
            "eyes_open and eyes_closed. For other data, name a sheet in `contrast.recordings`."
        )
