"""Run the manual's studies. Each keeps its folder, so a second run redoes only what changed."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import yaml

import eeginfo
from eeginfo.api.results import Results

DOCS = Path(__file__).resolve().parents[2] / "docs"
CONFIGS = yaml.safe_load(Path(__file__).with_name("studies.yaml").read_text())


def python_blocks(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


@dataclass
class Studies:
    data: Path
    work: Path
    _done: dict[str, Results] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Results:
        if name not in self._done:
            self._done[name] = self._run(name)
        return self._done[name]

    def file(self, name: str, path: str) -> Path:
        self[name]
        return self.work / name / "results" / path

    def _run(self, name: str) -> Results:
        print(f"Running {name}", flush=True)
        ((study, settings),) = CONFIGS[name].items()
        sheets = {key: settings[key] for key in ("recordings", "electrodes") if key in settings}
        config = {study: settings | {key: str(self.data / own) for key, own in sheets.items()}}
        (folder := self.work / name).mkdir(parents=True, exist_ok=True)
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        for own in settings.get("measure_dirs", []):
            (folder / own).mkdir(exist_ok=True)
            example = python_blocks("adding-a-measure.md")[0]
            (folder / own / "line_length.py").write_text(example, encoding="utf-8")
        return eeginfo.run(folder, quiet=True)
