"""Run the manual's studies. Each keeps its folder, so a second run redoes only what changed."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import yaml

import eeginfo
from eeginfo.api.results import Results

DOCS = Path(__file__).resolve().parents[2] / "docs"
CONFIGS = yaml.safe_load(Path(__file__).with_name("studies.yaml").read_text())


def python_blocks(page: str) -> list[str]:
    """Return the code of each Python block on a page of the manual."""
    return re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def _as_one_patient(sheets: dict[str, str], folder: Path) -> dict[str, str]:
    """Rewrite the sheets of `ecog`, whose subjects are one patient's states. Return their paths."""
    files, contacts = (pd.read_csv(sheets[key], sep="\t") for key in ("recordings", "electrodes"))
    tables = {
        "recordings": files.assign(
            condition=files["subject"],
            pair=files["path"].str.split("_").str[0],
            path=[Path(sheets["recordings"]).parent / path for path in files["path"]],
        ),
        "electrodes": contacts.drop_duplicates("channel"),
    }
    for key, table in tables.items():
        table.assign(subject="patient").to_csv(folder / f"{key}.tsv", sep="\t", index=False)
    return {key: f"{key}.tsv" for key in tables}


@dataclass
class Studies:
    """The results of the studies in studies.yaml by name. Each runs when it is first needed."""

    data: Path
    work: Path
    _results: dict[str, Results] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Results:
        if name not in self._results:
            self._results[name] = self._run(name)
        return self._results[name]

    def file(self, name: str, path: str) -> Path:
        """Return the path of one of a study's results, or with `a+b` of their comparison."""
        if "+" in name:
            runs = {run: self[run] for run in name.split("+")}
            eeginfo.compare(runs, out=self.work / name, quiet=True)
            return self.work / name / path
        self[name]
        return self.work / name / "results" / path

    def _run(self, name: str) -> Results:
        print(f"Running {name}", flush=True)
        ((study, settings),) = CONFIGS[name].items()
        sheets = {
            key: str(self.data / settings[key])
            for key in ("recordings", "electrodes", "decisions")
            if key in settings
        }
        if course := settings.get("time_course"):
            beside = str(self.data / course["beside"])
            settings = settings | {"time_course": course | {"beside": beside}}
        folder = self.work / name
        folder.mkdir(parents=True, exist_ok=True)
        if name == "ecog":
            sheets = _as_one_patient(sheets, folder)
        (folder / "config.yaml").write_text(yaml.safe_dump({study: settings | sheets}))
        for measure_dir in settings.get("measure_dirs", []):
            (folder / measure_dir).mkdir(exist_ok=True)
            example = python_blocks("adding-a-measure.md")[0]
            (folder / measure_dir / "line_length.py").write_text(example, encoding="utf-8")
        return eeginfo.run(folder, quiet=True)
