"""Put the studies' sections on one page that needs no other file."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from eeginfo.contrast.report.section import contrast_section
from eeginfo.networks.report import networks_section
from eeginfo.publishing.parts import Section, make_table
from eeginfo.triplets.report import triplets_section

TEMPLATE = Path(__file__).with_name("report.html")
SECTIONS: dict[str, Callable[[Path, Any], Section]] = {
    "contrast": contrast_section,
    "triplets": triplets_section,
    "networks": networks_section,
}


def report_page(results: Path, outlines: Mapping[str, object], warnings: Sequence[str]) -> str:
    """An outline is what a study's section needs beyond its tables."""
    sections = {name: SECTIONS[name](results, outline) for name, outline in outlines.items()}
    for name, section in sections.items():
        section.warnings = (results / name / "warnings.txt").read_text("utf-8").splitlines()

    provenance = json.loads((results / "provenance.json").read_bytes())
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    return environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        sections=sections,
        warnings=warnings,
        provenance=provenance,
        config=json.dumps(provenance["config"], indent=1, ensure_ascii=False),
        inputs=make_table("Input files.", "provenance.json", pd.DataFrame(provenance["inputs"])),
    )
