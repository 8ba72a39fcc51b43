"""Put the sections on one page that needs no other file."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from eeginfo.contrast.layout import Layout
from eeginfo.report.contrast import ContrastReport
from eeginfo.report.networks import networks_section
from eeginfo.report.parts import Section, make_table
from eeginfo.report.triplets import triplets_section

TEMPLATE = Path(__file__).with_name("page.html")


def report_page(
    results: Path,
    studies: Mapping[str, dict[str, Any]],
    warnings: Sequence[str],
    provenance: dict[str, Any],
) -> str:
    """`studies` has what each study's section needs beyond its settings."""
    sections: dict[str, Section] = {}
    for name, extra in studies.items():
        settings = provenance["config"][name]
        if name == "contrast":
            report = ContrastReport(results, settings, Layout(**extra["layout"]), extra["checks"])
            sections[name] = report.section()
        else:
            write = triplets_section if name == "triplets" else networks_section
            sections[name] = write(results, settings, **extra)
        sections[name].warnings = (
            (results / name / "warnings.txt").read_text(encoding="utf-8").splitlines()
        )

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    return environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        sections=sections,
        warnings=warnings,
        provenance=provenance,
        config=json.dumps(provenance["config"], indent=1, ensure_ascii=False),
        inputs=make_table("Input files.", "provenance.json", provenance["inputs"]),
    )
